package io.bloomgate.agent.frame;

import static io.bloomgate.rules.packet.PacketParser.ABSENT;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.packet.PacketParser;

/** The set-field action: rewrites a field and mends every checksum that covers it. */
final class FieldEdits {
  private static final int IPV4_CHECKSUM = 10;

  private FieldEdits() {}

  static void set(Frame frame, Field field, long high, long low) {
    if (!field.prerequisite().isMetBy(frame.key())) {
      return;
    }
    switch (field) {
      case IN_PORT -> frame.setInPort((int) low);
      case METADATA -> frame.writeMetadata(low, -1L);
      case TUNNEL_ID -> frame.setTunnelId(low);
      case IN_PHY_PORT, IPV6_EXTHDR, IP_FRAG, TCP_FLAGS -> {
        // These can only be matched.
      }
      case ETH_DST, ETH_SRC, ETH_TYPE, VLAN_VID, VLAN_PCP -> setLink(frame, field, low);
      default -> {
        if (frame.headers().networkOffset() != ABSENT) {
          setNetwork(frame, field, high, low);
        }
      }
    }
  }

  /** Rewrites whole 16-bit words of an IPv4 header; returns the change to their sum. */
  static int rewriteIpv4(Frame frame, int ip, int offset, int count, long value) {
    int change = rewrite(frame, ip + offset, count, 0, value);
    Checksums.adjust(frame, ip + IPV4_CHECKSUM, change);
    return change;
  }

  private static void setLink(Frame frame, Field field, long value) {
    int typeAt = frame.headers().etherTypeOffset();
    if (typeAt == ABSENT) {
      return;
    }
    switch (field) {
      case ETH_DST -> frame.put(0, 6, value);
      case ETH_SRC -> frame.put(6, 6, value);
      case ETH_TYPE -> frame.put(typeAt, 2, value);
      case VLAN_PCP -> setBits(frame, TagEdits.ADDRESSES, 13, 3, value);
      default -> {
        if (TagEdits.hasVlan(frame)) {
          setBits(frame, TagEdits.ADDRESSES, 0, 12, value);
        }
      }
    }
  }

  private static void setNetwork(Frame frame, Field field, long high, long low) {
    PacketParser headers = frame.headers();
    int at = headers.networkOffset();
    switch (field) {
      case IP_DSCP -> setTrafficClass(frame, at, 2, 6, low);
      case IP_ECN -> setTrafficClass(frame, at, 0, 2, low);
      case IP_PROTO -> setProtocol(frame, at, (int) low & 0xff);
      case IPV4_SRC -> setAddress(frame, at, 12, 0, low);
      case IPV4_DST -> setAddress(frame, at, 16, 0, low);
      case IPV6_SRC -> setAddress(frame, at, 8, high, low);
      case IPV6_DST -> setAddress(frame, at, 24, high, low);
      case IPV6_FLABEL -> setBits(frame, at, 0, 20, low);
      case ARP_OP -> frame.put(at + 6, 2, low);
      case ARP_SHA -> frame.put(at + 8, 6, low);
      case ARP_SPA -> frame.put(at + 14, 4, low);
      case ARP_THA -> frame.put(at + 18, 6, low);
      case ARP_TPA -> frame.put(at + 24, 4, low);
      case MPLS_LABEL -> setBits(frame, at, 12, 20, low);
      case MPLS_TC -> setBits(frame, at, 9, 3, low);
      case MPLS_BOS -> setBits(frame, at, 8, 1, low);
      case PBB_ISID -> setBits(frame, at, 0, 24, low);
      default -> {
        if (headers.transportOffset() != ABSENT) {
          setTransport(frame, field, high, low);
        }
      }
    }
  }

  private static void setTransport(Frame frame, Field field, long high, long low) {
    PacketParser headers = frame.headers();
    int at = headers.transportOffset();
    boolean ports = IpProtocol.hasPorts(protocol(frame));
    switch (field) {
      case ICMPV4_TYPE, ICMPV6_TYPE -> setPayload(frame, at, 2, 0, low << 8 | frame.get8(at + 1));
      case ICMPV4_CODE, ICMPV6_CODE ->
          setPayload(frame, at, 2, 0, (long) frame.get8(at) << 8 | (low & 0xff));
      case IPV6_ND_TARGET -> setPayload(frame, at + 8, 16, high, low);
      case IPV6_ND_SLL, IPV6_ND_TLL -> setPayload(frame, headers.linkAddressOffset(), 6, 0, low);
      case TCP_SRC, UDP_SRC, SCTP_SRC, L4_SRC -> setPayload(frame, ports ? at : ABSENT, 2, 0, low);
      default -> setPayload(frame, ports ? at + 2 : ABSENT, 2, 0, low);
    }
  }

  private static void setTrafficClass(Frame frame, int ip, int shift, int width, long value) {
    if (Checksums.isIpv4(frame, ip)) {
      rewriteIpv4(frame, ip, 0, 2, withBits(frame.get16(ip), shift, width, value));
    } else {
      setBits(frame, ip, 20 + shift, width, value);
    }
  }

  private static void setProtocol(Frame frame, int ip, int protocol) {
    int old = protocol(frame);
    int protocolAt = frame.headers().protocolOffset();
    int checksumAt = transportChecksumOffset(frame);
    if (Checksums.isIpv4(frame, ip)) {
      rewriteIpv4(frame, ip, 8, 2, frame.get8(ip + 8) << 8 | protocol);
    } else {
      frame.put(protocolAt, 1, protocol);
    }
    mendForPseudoHeader(frame, old, checksumAt, Checksums.change(old, protocol));
  }

  private static void setAddress(Frame frame, int ip, int offset, long high, long low) {
    int protocol = protocol(frame);
    int checksumAt = transportChecksumOffset(frame);
    boolean covered = offset != 24 || !frame.headers().isSourceRouted();
    int change =
        Checksums.isIpv4(frame, ip)
            ? rewriteIpv4(frame, ip, offset, 4, low)
            : rewrite(frame, ip + offset, 16, high, low);
    if (covered) {
      mendForPseudoHeader(frame, protocol, checksumAt, change);
    }
  }

  /** Rewrites whole words that lie in the transport's header or beyond. */
  private static void setPayload(Frame frame, int at, int count, long high, long low) {
    int transport = frame.headers().transportOffset();
    int end = frame.headers().datagramEndOffset();
    if (at == ABSENT || at + count > end) {
      return;
    }
    int protocol = protocol(frame);
    int checksumAt = transportChecksumOffset(frame);
    if (protocol == IpProtocol.SCTP && checksumAt != ABSENT) {
      int damage = frame.get32(checksumAt) ^ Checksums.sctp(frame, transport, end);
      frame.put(at, count, low);
      frame.put(checksumAt, 4, damage ^ Checksums.sctp(frame, transport, end));
      return;
    }
    int change = rewrite(frame, at, count, high, low);
    if (checksumAt != ABSENT && !isPending(frame, checksumAt)) {
      mendFinished(frame, protocol, checksumAt, change);
    }
  }

  private static void mendForPseudoHeader(Frame frame, int protocol, int checksumAt, int change) {
    if (checksumAt == ABSENT || protocol == IpProtocol.ICMP || protocol == IpProtocol.SCTP) {
      return;
    }
    if (isPending(frame, checksumAt)) {
      frame.put(checksumAt, 2, Checksums.fold((long) frame.get16(checksumAt) + change));
    } else {
      mendFinished(frame, protocol, checksumAt, change);
    }
  }

  private static void mendFinished(Frame frame, int protocol, int checksumAt, int change) {
    boolean zeroMeansNone = protocol == IpProtocol.UDP;
    if (zeroMeansNone && frame.get16(checksumAt) == 0) {
      return;
    }
    Checksums.adjust(frame, checksumAt, change);
    if (zeroMeansNone && frame.get16(checksumAt) == 0) {
      frame.put(checksumAt, 2, 0xffff);
    }
  }

  private static boolean isPending(Frame frame, int checksumAt) {
    Offload offload = frame.offload;
    return offload.isChecksumPending()
        && checksumAt == frame.length() - offload.checksummedLength + offload.checksumOffset;
  }

  private static int transportChecksumOffset(Frame frame) {
    PacketParser headers = frame.headers();
    int protocol = protocol(frame);
    int at = headers.transportOffset() + Checksums.offsetIn(protocol);
    int end = at + (protocol == IpProtocol.SCTP ? 4 : 2);
    return headers.transportOffset() == ABSENT || end > headers.datagramEndOffset() ? ABSENT : at;
  }

  private static int protocol(Frame frame) {
    return (int) Field.IP_PROTO.get(frame.key());
  }

  /** Stores up to 16 bytes, and returns the change to their sum. */
  private static int rewrite(Frame frame, int at, int count, long high, long low) {
    int before = Checksums.sum(frame, at, at + count);
    int highCount = Math.max(0, count - Long.BYTES);
    frame.put(at, highCount, high);
    frame.put(at + highCount, count - highCount, low);
    return Checksums.change(before, Checksums.sum(frame, at, at + count));
  }

  /** Replaces some bits of the 32-bit word at an offset. */
  private static void setBits(Frame frame, int at, int shift, int width, long value) {
    frame.put(at, 4, withBits(frame.get32(at), shift, width, value));
  }

  private static long withBits(long word, int shift, int width, long value) {
    long mask = ((1L << width) - 1) << shift;
    return (word & ~mask) | ((value << shift) & mask);
  }
}
