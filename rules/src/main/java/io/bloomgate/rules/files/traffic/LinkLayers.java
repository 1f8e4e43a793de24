package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.files.input.Records;
import io.bloomgate.rules.packet.PacketParser;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Makes keys of captured packets. One from another link layer gets a blank Ethernet header. */
final class LinkLayers {
  private static final int NULL = 0;
  private static final int ETHERNET = 1;
  private static final int PPP = 9;
  private static final int OLD_RAW = 12;
  private static final int OPENBSD_RAW = 14;
  private static final int PPP_HDLC = 50;
  private static final int RAW = 101;
  private static final int CISCO_HDLC = 104;
  private static final int LOOP = 108;
  private static final int LINUX_COOKED = 113;
  private static final int IPV4 = 228;
  private static final int IPV6 = 229;
  private static final int LINUX_COOKED_2 = 276;

  private static final int ETHERNET_BYTES = 14;

  private final PacketParser parser = new PacketParser();
  private final ByteBuffer rebuilt = ByteBuffer.allocate(ETHERNET_BYTES + 0x10000);
  private ByteBuffer window;
  private ByteBuffer bigEndian;
  private int start;
  private int length;
  private boolean ethernet;

  /** Parses the packet that lies {@code offset} bytes into the current record. */
  @SuppressWarnings("ReferenceEquality") // The window is replaced when it grows.
  void parse(int linkType, Records records, int offset, int captured, long[] key) {
    if (window != records.bytes()) {
      window = records.bytes();
      bigEndian = window.duplicate().order(ByteOrder.BIG_ENDIAN);
    }
    start = records.start() + offset;
    length = captured;
    ethernet = linkType == ETHERNET;
    switch (linkType) {
      case ETHERNET -> parser.parse(bigEndian, start, length, TrafficReader.IN_PORT, key);
      case RAW, OLD_RAW, OPENBSD_RAW, IPV4, IPV6 -> parseAfter(0, typeByIpVersion(0), key);
      case NULL, LOOP -> parseAfter(4, typeByIpVersion(4), key);
      case LINUX_COOKED -> parseAfter(16, halfWord(14), key);
      case LINUX_COOKED_2 -> parseAfter(20, halfWord(0), key);
      case CISCO_HDLC -> parseAfter(4, halfWord(2), key);
      case PPP, PPP_HDLC -> parsePpp(key);
      default ->
          throw records.error(
              "link type " + linkType + " is not Ethernet, raw IP, Linux cooked, PPP or HDLC");
    }
  }

  /** A copy of the last packet, or null unless it was an Ethernet frame. */
  byte[] frame() {
    if (!ethernet) {
      return null;
    }
    byte[] frame = new byte[length];
    bigEndian.get(start, frame);
    return frame;
  }

  private void parsePpp(long[] key) {
    int first = halfWord(0);
    if (first == 0x0f00 || first == 0x8f00) {
      parseAfter(4, halfWord(2), key);
      return;
    }
    int at = first == 0xff03 ? 2 : 0;
    boolean compressed = (halfWord(at) & 0x100) != 0;
    int type =
        switch (compressed ? halfWord(at) >>> 8 : halfWord(at)) {
          case 0x21 -> EtherType.IPV4;
          case 0x57 -> EtherType.IPV6;
          case 0x281 -> EtherType.MPLS;
          default -> 0;
        };
    parseAfter(at + (compressed ? 1 : 2), type, key);
  }

  private int typeByIpVersion(int offset) {
    return switch (halfWord(offset) >>> 12) {
      case 4 -> EtherType.IPV4;
      case 6 -> EtherType.IPV6;
      default -> 0;
    };
  }

  private int halfWord(int offset) {
    return offset + 2 <= length ? bigEndian.getShort(start + offset) & 0xffff : 0;
  }

  private void parseAfter(int headerBytes, int etherType, long[] key) {
    int payload = Math.clamp(length - (long) headerBytes, 0, rebuilt.capacity() - ETHERNET_BYTES);
    rebuilt.putShort(ETHERNET_BYTES - 2, (short) etherType);
    if (payload > 0) {
      rebuilt.put(ETHERNET_BYTES, bigEndian, start + headerBytes, payload);
    }
    parser.parse(rebuilt, 0, ETHERNET_BYTES + payload, TrafficReader.IN_PORT, key);
  }
}
