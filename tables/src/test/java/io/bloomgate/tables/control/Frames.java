package io.bloomgate.tables.control;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import java.nio.ByteBuffer;

/** Frames for keys, with no checksums. */
final class Frames {
  static final long BROADCAST = 0xffffffffffffL;
  private static final int BYTES = 100;

  private Frames() {}

  static byte[] arp(long from, long to) {
    return of(key(EtherType.ARP, from, to));
  }

  static byte[] udp(long from, long to, long address) {
    long[] key = key(EtherType.IPV4, from, to);
    Field.IP_PROTO.set(key, IpProtocol.UDP);
    Field.IPV4_DST.set(key, address);
    return of(key);
  }

  static byte[] icmpv6(long from, long to, int type) {
    long[] key = key(EtherType.IPV6, from, to);
    Field.IP_PROTO.set(key, IpProtocol.ICMPV6);
    Field.ICMPV6_TYPE.set(key, type);
    return of(key);
  }

  static byte[] of(long[] key) {
    ByteBuffer out = ByteBuffer.allocate(BYTES);
    putAddress(out, Field.ETH_DST.get(key));
    putAddress(out, Field.ETH_SRC.get(key));
    if (Field.VLAN_VID.get(key) != 0) {
      long tag = Field.VLAN_PCP.get(key) << 13 | (Field.VLAN_VID.get(key) & 0xfff);
      out.putShort((short) EtherType.VLAN).putShort((short) tag);
    }
    long type = Field.ETH_TYPE.get(key);
    byte protocol = (byte) Field.IP_PROTO.get(key);
    int dscp = (int) Field.IP_DSCP.get(key);
    out.putShort((short) type);
    if (type == EtherType.IPV4) {
      out.put((byte) 0x45).put((byte) (dscp << 2)).putShort((short) 44).putInt(0);
      out.put((byte) 64).put(protocol).putShort((short) 0);
      out.putInt((int) Field.IPV4_SRC.get(key)).putInt((int) Field.IPV4_DST.get(key));
    } else if (type == EtherType.IPV6) {
      out.putInt(6 << 28 | dscp << 22).putShort((short) 24).put(protocol).put((byte) 64);
      out.putLong(Field.IPV6_SRC.getHigh(key)).putLong(Field.IPV6_SRC.get(key));
      out.putLong(Field.IPV6_DST.getHigh(key)).putLong(Field.IPV6_DST.get(key));
    }
    if (IpProtocol.hasPorts(Field.IP_PROTO.get(key))) {
      out.putShort((short) Field.L4_SRC.get(key)).putShort((short) Field.L4_DST.get(key));
      out.putLong(24L << 48).put((byte) 0x50);
    } else {
      out.put((byte) Field.ICMPV4_TYPE.get(key));
    }
    return out.array();
  }

  static void putAddress(ByteBuffer out, long address) {
    out.putShort((short) (address >>> 32)).putInt((int) address);
  }

  private static long[] key(int type, long from, long to) {
    long[] key = Keys.empty();
    Field.ETH_TYPE.set(key, type);
    Field.ETH_SRC.set(key, from);
    Field.ETH_DST.set(key, to);
    return key;
  }
}
