package io.bloomgate.agent.frame;

import io.bloomgate.rules.IpProtocol;
import java.util.ArrayList;
import java.util.List;

/**
 * Does a card's work: gives the frames that a wire would carry for one whose checksum or
 * segmentation is pending. One thread uses an instance, which allocates nothing once warm.
 *
 * <pre>{@code
 * for (int i = 0; i < frame.segmentCount(); i++) {
 *   punt(segmenter.segment(frame, i));
 * }
 * }</pre>
 */
public final class Segmenter {
  private static final int TCP_FIN_AND_PUSH = 0x09;
  private static final int TCP_WINDOW_REDUCED = 0x80;

  private final Frame segment = new Frame();

  /** Copies of all the finished frames that this one stands for. */
  public List<byte[]> wireFrames(Frame frame) {
    int count = frame.segmentCount();
    List<byte[]> frames = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      frames.add(segment(frame, i).toBytes());
    }
    return frames;
  }

  /**
   * One of the {@link Frame#segmentCount} finished frames, valid until the next call. A frame that
   * needs no segmenting has its checksum finished in place, and is itself the answer.
   */
  public Frame segment(Frame frame, int index) {
    Offload offload = frame.offload;
    if (!isSegmentable(frame)) {
      if (offload.isChecksumPending() && offload.checksummedLength <= frame.length()) {
        Checksums.finish(frame, frame.length() - offload.checksummedLength, offload.checksumOffset);
      }
      offload.clear();
      return frame;
    }
    int length = frame.length();
    int headerLength = headerLength(frame);
    int skipped = index * offload.segmentSize;
    int payload = Math.min(offload.segmentSize, length - headerLength - skipped);
    segment.copyHeadOf(frame, headerLength, headerLength + payload);
    int source = frame.start() + headerLength + skipped;
    segment.buffer().put(segment.start() + headerLength, frame.buffer(), source, payload);

    int transport = length - offload.checksummedLength;
    if (offload.segmentation == VirtioHeader.UDP) {
      segment.put(transport + 4, 2, segment.length() - transport);
    } else {
      mendTcp(transport, skipped, index == 0, headerLength + skipped + payload == length);
    }
    int seedAt = transport + offload.checksumOffset;
    int shrink = Checksums.change(offload.checksummedLength, segment.length() - transport);
    segment.put(seedAt, 2, Checksums.fold((long) segment.get16(seedAt) + shrink));
    Checksums.finish(segment, transport, offload.checksumOffset);
    mendIp(length - offload.innerIpLength, index);
    if (offload.outerIpLength != offload.innerIpLength) {
      mendIp(length - offload.outerIpLength, index);
    }
    if (offload.tunnelUdpLength != 0) {
      mendTunnel(length - offload.outerIpLength, length - offload.tunnelUdpLength);
    }
    return segment;
  }

  static int count(Frame frame) {
    if (!isSegmentable(frame)) {
      return 1;
    }
    int payload = frame.length() - headerLength(frame);
    return Math.max(1, Math.ceilDiv(payload, frame.offload.segmentSize));
  }

  /** The length of all that each segment repeats. */
  static int headerLength(Frame frame) {
    int transport = frame.length() - frame.offload.checksummedLength;
    boolean udp = frame.offload.segmentation == VirtioHeader.UDP;
    return transport + (udp ? 8 : (frame.get8(transport + 12) >>> 4) * 4);
  }

  /** False also when actions took a header for something else, and popped or overwrote it. */
  private static boolean isSegmentable(Frame frame) {
    Offload offload = frame.offload;
    if (!offload.isSegmented() || offload.outerIpLength > frame.length()) {
      return false;
    }
    int checksumEnd = frame.length() - offload.checksummedLength + offload.checksumOffset + 2;
    int headerLength = headerLength(frame);
    return headerLength >= checksumEnd && headerLength <= frame.length();
  }

  private void mendTcp(int tcp, int skipped, boolean first, boolean last) {
    segment.put(tcp + 4, 4, segment.get32(tcp + 4) + (long) skipped);
    int cleared = (first ? 0 : TCP_WINDOW_REDUCED) | (last ? 0 : TCP_FIN_AND_PUSH);
    segment.put(tcp + 13, 1, segment.get8(tcp + 13) & ~cleared);
  }

  private void mendIp(int ip, int index) {
    if (Checksums.isIpv4(segment, ip)) {
      segment.put(ip + 2, 2, segment.length() - ip);
      segment.put(ip + 4, 2, segment.get16(ip + 4) + (long) index);
      segment.put(ip + 10, 2, 0);
      int end = Math.min(segment.length(), ip + (segment.get8(ip) & 0xf) * 4);
      segment.put(ip + 10, 2, ~Checksums.sum(segment, ip, end));
    } else {
      segment.put(ip + 4, 2, segment.length() - ip - 40L);
    }
  }

  private void mendTunnel(int ip, int udp) {
    int length = segment.length() - udp;
    int checksumOffset = Checksums.offsetIn(IpProtocol.UDP);
    segment.put(udp + 4, 2, length);
    if (segment.get16(udp + checksumOffset) != 0) {
      int seed = Checksums.pseudoHeader(segment, ip, IpProtocol.UDP, length);
      segment.put(udp + checksumOffset, 2, seed);
      Checksums.finish(segment, udp, checksumOffset);
    }
  }
}
