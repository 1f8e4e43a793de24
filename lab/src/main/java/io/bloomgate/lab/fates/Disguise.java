package io.bloomgate.lab.fates;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.packet.FrameWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * Forms of a packet that switches are apt to misread. Each changes the key as it changes the frame,
 * so the fate that is expected of the frame owes nothing to the parser that is being tested.
 */
enum Disguise {
  TWO_TAGS,
  THREE_TAGS,
  EXTENSION_HEADERS,
  FIRST_FRAGMENT,
  LATER_FRAGMENT,
  /** A first fragment that ends before its transport header does. */
  HIDDEN_HEADER;

  private static final int OUTER_VLAN = 7;
  private static final int NETWORK_AT = 14;
  private static final int IPV6_PAYLOAD_AT = NETWORK_AT + 40;

  /** Hop-by-hop options, destination options and AH, but for the last one's next header. */
  private static final String CHAIN = "3c00010400000000 3300010400000000 %02x02" + "00".repeat(14);

  private static final int CHAIN_EXTHDR = 0x4c;
  private static final int FRAGMENT_EXTHDR = 0x10;

  boolean suits(long[] key) {
    boolean ipv6 = Prerequisite.IPV6.isMetBy(key);
    long protocol = Field.IP_PROTO.get(key);
    boolean whole = IpFrag.NO.holds(key) && (!ipv6 || IpProtocol.hasPorts(protocol));
    boolean hasPorts = Field.L4_SRC.get(key) != 0 || Field.L4_DST.get(key) != 0;
    return !Prerequisite.VLAN.isMetBy(key)
        && switch (this) {
          case TWO_TAGS, THREE_TAGS -> true;
          case EXTENSION_HEADERS -> whole && ipv6;
          case FIRST_FRAGMENT -> whole && hasPorts;
          case LATER_FRAGMENT -> whole;
          case HIDDEN_HEADER -> whole && protocol == IpProtocol.TCP;
        };
  }

  /** The frame of a packet in this form. The key becomes that frame's, unless it hides a header. */
  byte[] apply(long[] key) {
    byte[] plain = FrameWriter.frameOf(key);
    boolean ipv6 = Prerequisite.IPV6.isMetBy(key);
    if (this == TWO_TAGS || this == THREE_TAGS) {
      Field.VLAN_VID.set(key, Field.VLAN_PRESENT | OUTER_VLAN);
      int outer = this == TWO_TAGS ? EtherType.VLAN : EtherType.QINQ;
      String inner = this == TWO_TAGS ? "81000008" : "88a80008 81000009";
      return inserted(plain, NETWORK_AT - 2, "%04x%04x".formatted(outer, OUTER_VLAN) + inner);
    } else if (this == EXTENSION_HEADERS) {
      Field.IPV6_EXTHDR.set(key, CHAIN_EXTHDR);
      byte[] frame = inserted(plain, IPV6_PAYLOAD_AT, CHAIN.formatted(Field.IP_PROTO.get(key)));
      ByteBuffer.wrap(frame).putShort(NETWORK_AT + 4, (short) (frame.length - IPV6_PAYLOAD_AT));
      frame[NETWORK_AT + 6] = 0;
      return frame;
    }
    Field.IP_FRAG.set(key, (this == LATER_FRAGMENT ? IpFrag.LATER : IpFrag.FIRST).value());
    Field.IPV6_EXTHDR.set(key, ipv6 ? FRAGMENT_EXTHDR : 0);
    // The payload of a later fragment still looks like a header, which must not be read.
    byte[] frame = FrameWriter.frameOf(key);
    if (this == LATER_FRAGMENT) {
      List.of(Field.L4_SRC, Field.L4_DST, Field.TCP_FLAGS, Field.ICMPV4_TYPE, Field.ICMPV4_CODE)
          .forEach(field -> field.set(key, 0));
    } else if (this == HIDDEN_HEADER) {
      // Eight bytes of TCP are left in the datagram, and the rest becomes the frame's padding.
      ByteBuffer.wrap(frame).putShort(NETWORK_AT + (ipv6 ? 4 : 2), (short) (ipv6 ? 16 : 28));
    }
    return frame;
  }

  private static byte[] inserted(byte[] frame, int at, String hex) {
    byte[] extra = HexFormat.of().parseHex(hex.replace(" ", ""));
    byte[] longer = Arrays.copyOf(frame, frame.length + extra.length);
    ByteBuffer.wrap(longer, at, longer.length - at).put(extra).put(frame, at, frame.length - at);
    return longer;
  }
}
