package io.bloomgate.agent.frame;

import static io.bloomgate.rules.packet.PacketParser.ABSENT;

/**
 * Sets, lowers and copies the TTLs of IP and MPLS. A decrement returns false if the TTL is spent.
 */
final class TtlEdits {
  private static final int IPV4_TTL = 8;
  private static final int IPV6_HOP_LIMIT = 7;
  private static final int MPLS_TTL = 3;

  private TtlEdits() {}

  /** The TTL or hop limit, or {@code ABSENT} if the frame is not IP. */
  static int ipTtl(Frame frame) {
    int ip = ipOffset(frame);
    return ip == ABSENT ? ABSENT : frame.get8(ttlOffset(frame, ip));
  }

  static void setIp(Frame frame, int ttl) {
    int ip = ipOffset(frame);
    if (ip != ABSENT) {
      writeIp(frame, ip, ttl);
    }
  }

  static boolean decrementIp(Frame frame) {
    int ttl = ipTtl(frame);
    if (ttl > 1) {
      setIp(frame, ttl - 1);
    }
    return ttl > 1 || ttl == ABSENT;
  }

  static void setMpls(Frame frame, int ttl) {
    int label = TagEdits.labelOffset(frame);
    if (label != ABSENT) {
      frame.put(label + MPLS_TTL, 1, ttl);
    }
  }

  static boolean decrementMpls(Frame frame) {
    int label = TagEdits.labelOffset(frame);
    int ttl = label == ABSENT ? ABSENT : frame.get8(label + MPLS_TTL);
    if (ttl > 1) {
      frame.put(label + MPLS_TTL, 1, ttl - 1L);
    }
    return ttl > 1 || ttl == ABSENT;
  }

  static void copyOut(Frame frame) {
    int label = TagEdits.labelOffset(frame);
    if (label == ABSENT) {
      return;
    }
    int inner = label + 4;
    if (hasLabelUnder(frame, label)) {
      frame.put(label + MPLS_TTL, 1, frame.get8(inner + MPLS_TTL));
    } else if (looksLikeIp(frame, inner)) {
      frame.put(label + MPLS_TTL, 1, frame.get8(ttlOffset(frame, inner)));
    }
  }

  static void copyIn(Frame frame) {
    int label = TagEdits.labelOffset(frame);
    if (label == ABSENT) {
      return;
    }
    int inner = label + 4;
    if (hasLabelUnder(frame, label)) {
      frame.put(inner + MPLS_TTL, 1, frame.get8(label + MPLS_TTL));
    } else if (looksLikeIp(frame, inner)) {
      writeIp(frame, inner, frame.get8(label + MPLS_TTL));
    }
  }

  private static int ipOffset(Frame frame) {
    return frame.headers().protocolOffset() == ABSENT ? ABSENT : frame.headers().networkOffset();
  }

  private static int ttlOffset(Frame frame, int ip) {
    return ip + (Checksums.isIpv4(frame, ip) ? IPV4_TTL : IPV6_HOP_LIMIT);
  }

  private static void writeIp(Frame frame, int ip, int ttl) {
    if (Checksums.isIpv4(frame, ip)) {
      FieldEdits.rewriteIpv4(frame, ip, IPV4_TTL, 2, ttl << 8 | frame.get8(ip + IPV4_TTL + 1));
    } else {
      frame.put(ip + IPV6_HOP_LIMIT, 1, ttl);
    }
  }

  private static boolean hasLabelUnder(Frame frame, int label) {
    return (frame.get32(label) & TagEdits.BOTTOM_OF_STACK) == 0 && frame.length() >= label + 8;
  }

  /** MPLS does not name its payload; routers too go by the version in its first four bits. */
  private static boolean looksLikeIp(Frame frame, int at) {
    int rest = frame.length() - at;
    return (rest >= 20 && Checksums.isIpv4(frame, at)) || (rest >= 40 && frame.get8(at) >>> 4 == 6);
  }
}
