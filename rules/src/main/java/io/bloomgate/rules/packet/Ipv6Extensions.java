package io.bloomgate.rules.packet;

import io.bloomgate.rules.IpFrag;
import java.nio.ByteBuffer;

/** Walks an IPv6 packet's extension headers, and sums them up as OpenFlow's {@code ipv6_exthdr}. */
final class Ipv6Extensions {
  private static final int HOP_BY_HOP = 0;
  private static final int ROUTING = 43;
  static final int FRAGMENT = 44;
  private static final int ENCRYPTED = 50;
  private static final int AUTHENTICATION = 51;
  private static final int NO_NEXT_HEADER = 59;
  private static final int DESTINATION = 60;

  private static final int SAW_NO_NEXT = 1;
  private static final int SAW_ENCRYPTED = 1 << 1;
  private static final int SAW_AUTHENTICATION = 1 << 2;
  private static final int SAW_DESTINATION = 1 << 3;
  private static final int SAW_FRAGMENT = 1 << 4;
  private static final int SAW_ROUTING = 1 << 5;
  private static final int SAW_HOP_BY_HOP = 1 << 6;
  private static final int SAW_REPEAT = 1 << 7;
  private static final int SAW_DISORDER = 1 << 8;

  /** The order that RFC 8200 recommends. Destination options have two places in it. */
  private static final int[] ORDER = {
    SAW_HOP_BY_HOP,
    SAW_DESTINATION,
    SAW_ROUTING,
    SAW_FRAGMENT,
    SAW_AUTHENTICATION,
    SAW_ENCRYPTED,
    SAW_DESTINATION
  };

  int flags;
  int protocolAt;
  int payloadAt;

  /** The value of {@code ip_frag}. */
  int fragment;

  boolean routed;
  boolean cut;
  private int nextPlace;
  private int destinationHeaders;

  void walk(ByteBuffer bytes, int header, int end) {
    flags = 0;
    protocolAt = header + 6;
    payloadAt = PacketParser.ABSENT;
    fragment = 0;
    routed = false;
    cut = false;
    nextPlace = 0;
    destinationHeaders = 0;
    int at = header + 40;
    while (true) {
      int type = bytes.get(protocolAt) & 0xff;
      int flag = flagOf(type);
      if (flag == 0 || type == NO_NEXT_HEADER) {
        flags |= flag;
        payloadAt = at;
        return;
      }
      note(flag);
      if (type == ENCRYPTED) {
        return;
      }
      if (end - at < 8) {
        cut = true;
        return;
      }
      protocolAt = at;
      if (type == FRAGMENT) {
        int offsetAndMore = bytes.getChar(at + 2);
        // Like Open vSwitch, we take a reserved bit for the sign of a fragment too.
        fragment |= offsetAndMore == 0 ? 0 : IpFrag.FIRST.value();
        if ((offsetAndMore & 0xfff8) != 0) {
          fragment = IpFrag.LATER.value();
          return;
        }
      }
      routed |= type == ROUTING && bytes.get(at + 3) != 0;
      at += lengthOf(type, bytes.get(at + 1) & 0xff);
      cut = at > end;
    }
  }

  private void note(int flag) {
    boolean repeated = flag == SAW_DESTINATION ? ++destinationHeaders > 2 : (flags & flag) != 0;
    flags |= flag | (repeated ? SAW_REPEAT : 0);
    for (int place = nextPlace; place < ORDER.length; place++) {
      if (ORDER[place] == flag) {
        nextPlace = place;
        return;
      }
    }
    flags |= SAW_DISORDER;
  }

  private static int lengthOf(int type, int lengthField) {
    return switch (type) {
      case FRAGMENT -> 8;
      case AUTHENTICATION -> (lengthField + 2) * 4;
      default -> (lengthField + 1) * 8;
    };
  }

  private static int flagOf(int type) {
    return switch (type) {
      case HOP_BY_HOP -> SAW_HOP_BY_HOP;
      case ROUTING -> SAW_ROUTING;
      case FRAGMENT -> SAW_FRAGMENT;
      case ENCRYPTED -> SAW_ENCRYPTED;
      case AUTHENTICATION -> SAW_AUTHENTICATION;
      case NO_NEXT_HEADER -> SAW_NO_NEXT;
      case DESTINATION -> SAW_DESTINATION;
      default -> 0;
    };
  }
}
