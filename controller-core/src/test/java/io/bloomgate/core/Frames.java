package io.bloomgate.core;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.packet.FrameWriter;
import io.bloomgate.rules.text.RuleText;
import java.nio.ByteBuffer;

/** Frames between two Ethernet addresses. */
final class Frames {
  static final long BROADCAST = 0xffffffffffffL;

  private Frames() {}

  static byte[] arp(long from, long to) {
    return FrameWriter.frameOf(key(EtherType.ARP, from, to));
  }

  static byte[] arpClaiming(long from, long to, int address) {
    return ByteBuffer.wrap(arp(from, to)).putInt(28, address).array();
  }

  static byte[] udp(long from, long to, long address) {
    long[] key = key(EtherType.IPV4, from, to);
    Field.IP_PROTO.set(key, IpProtocol.UDP);
    Field.IPV4_DST.set(key, address);
    return FrameWriter.frameOf(key);
  }

  static byte[] icmpv6(long from, long to, int type) {
    long[] key = key(EtherType.IPV6, from, to);
    Field.IP_PROTO.set(key, IpProtocol.ICMPV6);
    Field.ICMPV6_TYPE.set(key, type);
    return FrameWriter.frameOf(key);
  }

  /** A frame for a packet in rule text, such as {@code udp,udp_dst=53}. */
  static byte[] of(long from, long to, String packet) {
    long[] key = RuleText.parsePacket(packet);
    Field.ETH_SRC.set(key, from);
    Field.ETH_DST.set(key, to);
    return FrameWriter.frameOf(key);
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
