package io.bloomgate.agent.frame;

import io.bloomgate.rules.IpProtocol;

/** The Internet checksum (RFC 1071, with RFC 1624's updates) and SCTP's CRC, over a frame. */
final class Checksums {
  private Checksums() {}

  /** Where a protocol's header has its checksum. */
  static int offsetIn(int protocol) {
    return switch (protocol) {
      case IpProtocol.TCP -> 16;
      case IpProtocol.UDP -> 6;
      case IpProtocol.SCTP -> 8;
      default -> 2;
    };
  }

  /** The one's-complement sum of a range, as 16-bit words. */
  static int sum(Frame frame, int from, int to) {
    long sum = 0;
    int at = from;
    for (; at + 8 <= to; at += 8) {
      long word = frame.get64(at);
      sum += (word >>> 32) + (word & 0xffffffffL);
    }
    for (; at < to; at++) {
      sum += frame.get8(at) << (((at - from) & 1) == 0 ? 8 : 0);
    }
    return fold(sum);
  }

  static int fold(long sum) {
    long folded = sum;
    while (folded >>> 16 != 0) {
      folded = (folded & 0xffff) + (folded >>> 16);
    }
    return (int) folded;
  }

  /** What must be added to a sum when a part of it goes from one value to another. */
  static int change(int before, int after) {
    return fold((~before & 0xffffL) + after);
  }

  /** Mends the finished checksum at an offset after a {@link #change} to what it covers. */
  static void adjust(Frame frame, int at, int change) {
    frame.put(at, 2, ~fold((~frame.get16(at) & 0xffffL) + change));
  }

  static int pseudoHeader(Frame frame, int ip, int protocol, int length) {
    int addresses = isIpv4(frame, ip) ? sum(frame, ip + 12, ip + 20) : sum(frame, ip + 8, ip + 40);
    return fold((long) addresses + protocol + length);
  }

  static boolean isIpv4(Frame frame, int ip) {
    return frame.get8(ip) >>> 4 == 4;
  }

  /** Finishes a checksum that covers the rest of the frame and holds the pseudo-header's sum. */
  static void finish(Frame frame, int from, int checksumOffset) {
    int checksum = ~sum(frame, from, frame.length()) & 0xffff;
    boolean zeroMeansNone = checksumOffset == offsetIn(IpProtocol.UDP);
    frame.put(from + checksumOffset, 2, checksum == 0 && zeroMeansNone ? 0xffff : checksum);
  }

  /** The right checksum field of the SCTP packet in a range, whatever it holds now. */
  static int sctp(Frame frame, int from, int to) {
    int at = from + offsetIn(IpProtocol.SCTP);
    int stored = frame.get32(at);
    frame.put(at, 4, 0);
    int crc = frame.crc32c(from, to);
    frame.put(at, 4, stored);
    return Integer.reverseBytes(crc);
  }
}
