package io.bloomgate.testing;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/**
 * A packet built the slow, plain way from the values of its fields, with every checksum computed
 * afresh: the reference for the parser and for the edits. Fields have OpenFlow's names in capitals.
 */
public final class SamplePacket {
  /** The headers after Ethernet. */
  public enum Kind {
    TCP4(0x0800, 6),
    UDP4(0x0800, 17),
    SCTP4(0x0800, 132),
    ICMP4(0x0800, 1),
    TCP6(0x86dd, 6),
    UDP6(0x86dd, 17),
    SCTP6(0x86dd, 132),
    ICMP6(0x86dd, 58),
    SOLICITATION(0x86dd, 58),
    ADVERTISEMENT(0x86dd, 58),
    ARP(0x0806, 0),
    MPLS(0x8847, 0),
    PBB(0x88e7, 0);

    private final int etherType;
    private final int protocol;

    Kind(int etherType, int protocol) {
      this.etherType = etherType;
      this.protocol = protocol;
    }
  }

  private final Map<String, BigInteger> fields = new TreeMap<>();
  private final Kind kind;
  private final Random random;
  private final boolean tagged;
  private final boolean withOptions;
  private byte[] payload;
  private int ttl = 64;
  private int identification = 7;
  private long sequence = 0xfffff000L;
  private int tcpFlags = 0x10;

  /** A packet with random fields; {@code withOptions} adds IPv4 options or a hop-by-hop header. */
  public SamplePacket(Kind kind, boolean tagged, boolean withOptions, Random random) {
    this.kind = kind;
    this.tagged = tagged;
    this.withOptions = withOptions;
    this.random = random;
    payload = new byte[random.nextInt(40)];
    random.nextBytes(payload);
    bytes();
  }

  /** A packet of any kind. */
  public static SamplePacket any(Random random) {
    Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
    return new SamplePacket(kind, random.nextBoolean(), random.nextBoolean(), random);
  }

  /** The fields that may take any value without making it another kind of packet. */
  public Map<String, BigInteger> freeFields() {
    return Collections.unmodifiableMap(fields);
  }

  public int etherType() {
    return kind.etherType;
  }

  public int protocol() {
    return kind.protocol;
  }

  public SamplePacket set(String field, BigInteger value) {
    fields.put(field, value);
    return this;
  }

  public SamplePacket payload(byte[] bytes) {
    payload = bytes.clone();
    return this;
  }

  public SamplePacket ttl(int value) {
    ttl = value;
    return this;
  }

  /** Sets what differs between the segments of one TCP or UDP send. */
  public SamplePacket segment(int ipIdentification, long tcpSequence, int flags) {
    identification = ipIdentification;
    sequence = tcpSequence;
    tcpFlags = flags;
    return this;
  }

  /** The frame. */
  public byte[] bytes() {
    Bits out = new Bits().field("ETH_DST", 48).field("ETH_SRC", 48);
    if (tagged) {
      out.put(0x8100, 16).field("VLAN_PCP", 3).put(0, 1).field("VLAN_VID", 12);
    }
    out.put(kind.etherType, 16);
    switch (kind) {
      case ARP ->
          out.put(0x000108000604L, 48)
              .field("ARP_OP", 16)
              .field("ARP_SHA", 48)
              .field("ARP_SPA", 32)
              .field("ARP_THA", 48)
              .field("ARP_TPA", 32);
      case MPLS -> out.field("MPLS_LABEL", 20).field("MPLS_TC", 3).field("MPLS_BOS", 1).put(ttl, 8);
      case PBB -> out.put(0, 8).field("PBB_ISID", 24);
      default -> out.put(kind.etherType == 0x0800 ? ipv4() : ipv6());
    }
    return kind.protocol == 0 ? out.put(payload).toBytes() : out.toBytes();
  }

  /** Where the transport header begins in the frame of an IP packet. */
  public int transportOffset() {
    return (tagged ? 18 : 14) + (kind.etherType == 0x0800 ? 20 : 40) + (withOptions ? 8 : 0);
  }

  /** The sum of the pseudo-header, which a host leaves in a checksum for its card to finish. */
  public int pseudoHeaderSum() {
    return ~checksum(pseudoHeader(transport().length)) & 0xffff;
  }

  /** The Internet checksum of some bytes. */
  public static int checksum(byte[] bytes) {
    int sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum += (bytes[i] & 0xff) << (i % 2 == 0 ? 8 : 0);
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return ~sum & 0xffff;
  }

  private byte[] ipv4() {
    byte[] transport = transport();
    int length = withOptions ? 28 : 20;
    Bits out = new Bits().put(4, 4).put(length / 4, 4).field("IP_DSCP", 6).field("IP_ECN", 2);
    out.put((long) length + transport.length, 16).put(identification, 16).put(0x4000, 16);
    out.put(ttl, 8).put(kind.protocol, 8).put(0, 16).field("IPV4_SRC", 32).field("IPV4_DST", 32);
    byte[] header = out.put(0x0101010101010100L, withOptions ? 64 : 0).toBytes();
    return new Bits().put(store(header, 10, checksum(header))).put(transport).toBytes();
  }

  private byte[] ipv6() {
    byte[] transport = transport();
    Bits out = new Bits().put(6, 4).field("IP_DSCP", 6).field("IP_ECN", 2).field("IPV6_FLABEL", 20);
    out.put(transport.length + (withOptions ? 8L : 0), 16).put(withOptions ? 0 : kind.protocol, 8);
    out.put(ttl, 8).field("IPV6_SRC", 128).field("IPV6_DST", 128);
    if (withOptions) {
      out.put(kind.protocol, 8).put(0x00010400000000L, 56);
    }
    return out.put(transport).toBytes();
  }

  private byte[] transport() {
    Bits out = new Bits();
    switch (kind) {
      case TCP4, TCP6 -> {
        out.field("TCP_SRC", 16).field("TCP_DST", 16).put(sequence, 32).put(1, 32).put(0x60, 8);
        out.put(tcpFlags, 8).put(500, 16).put(0, 32).put(0x01010101, 32);
        return summed(out.put(payload).toBytes(), 16);
      }
      case UDP4, UDP6 -> {
        out.field("UDP_SRC", 16).field("UDP_DST", 16).put(8L + payload.length, 16).put(0, 16);
        return summed(out.put(payload).toBytes(), 6);
      }
      case SCTP4, SCTP6 -> {
        out.field("SCTP_SRC", 16).field("SCTP_DST", 16).put(9, 32).put(0, 32).put(payload);
        CRC32C crc = new CRC32C();
        crc.update(out.toBytes());
        int stored = Integer.reverseBytes((int) crc.getValue());
        return store(store(out.toBytes(), 8, stored >>> 16), 10, stored);
      }
      case ICMP4 -> out.field("ICMPV4_TYPE", 8).field("ICMPV4_CODE", 8).put(0, 48).put(payload);
      case ICMP6 -> out.put(0, 1).field("ICMPV6_TYPE", 7).field("ICMPV6_CODE", 8).put(0, 48);
      default -> {
        boolean asks = kind == Kind.SOLICITATION;
        out.put(asks ? 135 : 136, 8).put(0, 56).field("IPV6_ND_TARGET", 128);
        out.put(0x0e01, 16).put(5, 48).put(asks ? 0x0101 : 0x0201, 16);
        out.field(asks ? "IPV6_ND_SLL" : "IPV6_ND_TLL", 48);
      }
    }
    return summed(out.toBytes(), 2);
  }

  private byte[] summed(byte[] transport, int at) {
    byte[] pseudoHeader = kind == Kind.ICMP4 ? new byte[0] : pseudoHeader(transport.length);
    int checksum = checksum(new Bits().put(pseudoHeader).put(transport).toBytes());
    return store(transport, at, checksum == 0 && kind.protocol == 17 ? 0xffff : checksum);
  }

  private byte[] pseudoHeader(int length) {
    Bits addresses =
        kind.etherType == 0x0800
            ? new Bits().field("IPV4_SRC", 32).field("IPV4_DST", 32)
            : new Bits().field("IPV6_SRC", 128).field("IPV6_DST", 128);
    return addresses.put(kind.protocol, 16).put(length, 16).toBytes();
  }

  private static byte[] store(byte[] bytes, int at, int word) {
    byte[] copy = Arrays.copyOf(bytes, bytes.length);
    copy[at] = (byte) (word >>> 8);
    copy[at + 1] = (byte) word;
    return copy;
  }

  /** Writes values bit by bit. A field gets its random value when it is first written. */
  private final class Bits {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private int pending = 1;

    Bits field(String name, int width) {
      return put(fields.computeIfAbsent(name, unused -> new BigInteger(width, random)), width);
    }

    Bits put(long value, int width) {
      return put(BigInteger.valueOf(value), width);
    }

    Bits put(byte[] bytes) {
      out.writeBytes(bytes);
      return this;
    }

    Bits put(BigInteger value, int width) {
      for (int bit = width - 1; bit >= 0; bit--) {
        pending = pending << 1 | (value.testBit(bit) ? 1 : 0);
        if (pending > 0xff) {
          out.write(pending);
          pending = 1;
        }
      }
      return this;
    }

    byte[] toBytes() {
      return out.toByteArray();
    }
  }
}
