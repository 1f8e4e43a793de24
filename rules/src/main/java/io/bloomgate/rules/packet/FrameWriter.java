package io.bloomgate.rules.packet;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Prerequisite;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Makes a frame for a key's Ethernet, VLAN, IP and transport fields. Its checksums are 0. */
public final class FrameWriter {
  /** Room for any transport header, and for a few bytes that the caller may fill. */
  private static final int TRANSPORT_BYTES = 28;

  /** Neighbour discovery, with the option that holds a link address. */
  private static final int DISCOVERY_BYTES = 32;

  private static final int IPV4_HEADER_BYTES = 20;
  private static final int LEAST_FRAME_BYTES = 60;
  private static final int MORE_FRAGMENTS = 0x2000;
  private static final int LATER_OFFSET = 181;
  private static final byte TTL = 64;

  private FrameWriter() {}

  public static byte[] frameOf(long[] key) {
    ByteBuffer out = ByteBuffer.allocate(2 * LEAST_FRAME_BYTES);
    for (Field address : new Field[] {Field.ETH_DST, Field.ETH_SRC}) {
      out.putShort((short) (address.get(key) >>> 32)).putInt((int) address.get(key));
    }
    if (Field.VLAN_VID.get(key) != 0) {
      long tag = Field.VLAN_PCP.get(key) << 13 | (Field.VLAN_VID.get(key) & ~Field.VLAN_PRESENT);
      out.putShort((short) EtherType.VLAN).putShort((short) tag);
    }
    long type = Field.ETH_TYPE.get(key);
    byte protocol = (byte) Field.IP_PROTO.get(key);
    int trafficClass = (int) (Field.IP_DSCP.get(key) << 2 | Field.IP_ECN.get(key));
    int transportBytes =
        Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key) ? DISCOVERY_BYTES : TRANSPORT_BYTES;
    boolean first = IpFrag.FIRST.holds(key);
    boolean later = IpFrag.LATER.holds(key);
    out.putShort((short) type);
    if (type == EtherType.IPV4) {
      out.put((byte) 0x45).put((byte) trafficClass);
      out.putShort((short) (IPV4_HEADER_BYTES + TRANSPORT_BYTES));
      out.putInt(later ? LATER_OFFSET : first ? MORE_FRAGMENTS : 0);
      out.put(TTL).put(protocol).putShort((short) 0);
      out.putInt((int) Field.IPV4_SRC.get(key)).putInt((int) Field.IPV4_DST.get(key));
    } else if (type == EtherType.IPV6) {
      out.putInt(6 << 28 | trafficClass << 20 | (int) Field.IPV6_FLABEL.get(key));
      boolean fragment = first || later;
      out.putShort((short) (transportBytes + (fragment ? 8 : 0)));
      out.put(fragment ? (byte) Ipv6Extensions.FRAGMENT : protocol).put(TTL);
      out.putLong(Field.IPV6_SRC.getHigh(key)).putLong(Field.IPV6_SRC.get(key));
      out.putLong(Field.IPV6_DST.getHigh(key)).putLong(Field.IPV6_DST.get(key));
      if (fragment) {
        out.putInt(protocol << 24 | (later ? LATER_OFFSET << 3 : 1)).putInt(0);
      }
    } else if (type == EtherType.ARP) {
      out.putShort(out.position(), (short) 1)
          .putInt(out.position() + 2, EtherType.IPV4 << 16 | 0x0604);
    } else if (Prerequisite.MPLS.isMetBy(key)) {
      out.putInt(out.position(), TTL);
    }
    int end = out.position() + transportBytes;
    if (Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key)) {
      out.putShort(
          end - 8, (short) (Prerequisite.NEIGHBOR_SOLICITATION.isMetBy(key) ? 0x0101 : 0x0201));
    }
    if (Prerequisite.IP.isMetBy(key)) {
      putTransport(out, key);
    }
    return Arrays.copyOf(out.array(), Math.max(end, LEAST_FRAME_BYTES));
  }

  private static void putTransport(ByteBuffer out, long[] key) {
    long protocol = Field.IP_PROTO.get(key);
    if (!IpProtocol.hasPorts(protocol)) {
      out.put((byte) Field.ICMPV4_TYPE.get(key)).put((byte) Field.ICMPV4_CODE.get(key));
      return;
    }
    out.putShort((short) Field.L4_SRC.get(key)).putShort((short) Field.L4_DST.get(key));
    if (protocol == IpProtocol.UDP) {
      out.putShort((short) TRANSPORT_BYTES);
    } else if (protocol == IpProtocol.TCP) {
      out.putLong(0).putShort((short) (0x5000 | Field.TCP_FLAGS.get(key)));
    }
  }
}
