package io.bloomgate.agent.frame;

import static io.bloomgate.rules.packet.PacketParser.ABSENT;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.packet.PacketParser;
import java.nio.ByteBuffer;

/** Linux's {@code virtio_net_hdr}, by which a packet socket tells a frame's pending offloads. */
public final class VirtioHeader {
  public static final int LENGTH = 10;

  static final int TCP_IPV4 = 1;
  static final int TCP_IPV6 = 4;
  static final int UDP = 5;

  private static final int NEEDS_CHECKSUM = 1;
  private static final int ECN = 0x80;
  private static final int SCTP_CHECKSUM_OFFSET = 8;

  private VirtioHeader() {}

  /**
   * Gives a frame that was just wrapped the offloads of its header.
   *
   * @param header in the machine's byte order
   * @return false if the header does not fit the frame, which then cannot be switched
   */
  public static boolean read(ByteBuffer header, int at, Frame frame) {
    Offload offload = frame.offload;
    if ((header.get(at) & NEEDS_CHECKSUM) != 0) {
      offload.checksummedLength = frame.length() - header.getChar(at + 6);
      offload.checksumOffset = header.getChar(at + 8);
      boolean sctp = offload.checksumOffset == SCTP_CHECKSUM_OFFSET;
      if (offload.checksumOffset + (sctp ? 4 : 2) > offload.checksummedLength) {
        return false;
      }
      if (sctp) {
        // The header cannot say that a CRC is wanted, so the next device would compute a sum.
        int from = frame.length() - offload.checksummedLength;
        frame.put(from + SCTP_CHECKSUM_OFFSET, 4, Checksums.sctp(frame, from, frame.length()));
        offload.clear();
      }
    }
    int segmentation = header.get(at + 1) & 0xff;
    return segmentation == 0 || readSegmentation(frame, segmentation, header.getChar(at + 4));
  }

  /** Describes a frame that {@link #canDescribe} accepts, in the machine's byte order. */
  public static void write(Frame frame, ByteBuffer header, int at) {
    Offload offload = frame.offload;
    header.putLong(at, 0).putShort(at + 8, (short) 0);
    if (offload.isChecksumPending()) {
      header.put(at, (byte) NEEDS_CHECKSUM);
      header.putShort(at + 6, (short) (frame.length() - offload.checksummedLength));
      header.putShort(at + 8, (short) offload.checksumOffset);
    }
    if (offload.isSegmented()) {
      header.put(at + 1, (byte) offload.segmentation);
      header.putShort(at + 2, (short) Segmenter.headerLength(frame));
      header.putShort(at + 4, (short) offload.segmentSize);
    }
  }

  /** Whether the kernel can do the frame's pending work. It cannot under MPLS, PBB or a tunnel. */
  public static boolean canDescribe(Frame frame) {
    Offload offload = frame.offload;
    if (!offload.isSegmented()) {
      return offload.checksummedLength <= frame.length();
    }
    PacketParser headers = frame.headers();
    return headers.networkOffset() == frame.length() - offload.innerIpLength
        && headers.transportOffset() == frame.length() - offload.checksummedLength
        && Field.IP_PROTO.get(frame.key()) == protocolOf(offload.segmentation);
  }

  static int protocolOf(int segmentation) {
    return segmentation == UDP ? IpProtocol.UDP : IpProtocol.TCP;
  }

  private static boolean readSegmentation(Frame frame, int segmentation, int segmentSize) {
    int kind = segmentation & ~ECN;
    long type = Field.ETH_TYPE.get(frame.key());
    long outerProtocol = Field.IP_PROTO.get(frame.key());
    int outerIp = frame.headers().networkOffset();
    int outerTransport = frame.headers().transportOffset();
    if ((kind != TCP_IPV4 && kind != TCP_IPV6 && segmentation != UDP)
        || segmentSize == 0
        || (type != EtherType.IPV4 && type != EtherType.IPV6)
        || outerIp == ABSENT) {
      return false;
    }
    Offload offload = frame.offload;
    int length = frame.length();
    boolean summed = !offload.isChecksumPending();
    int transport = summed ? outerTransport : length - offload.checksummedLength;
    int innerIp = transport == outerTransport ? outerIp : innerIpBefore(frame, transport, outerIp);
    int shortestHeader = kind == UDP ? 8 : 20;
    if (transport == ABSENT || innerIp == ABSENT || length - transport < shortestHeader) {
      return false;
    }
    offload.segmentation = segmentation;
    offload.segmentSize = segmentSize;
    offload.checksummedLength = length - transport;
    offload.checksumOffset = Checksums.offsetIn(protocolOf(segmentation));
    offload.outerIpLength = length - outerIp;
    offload.innerIpLength = length - innerIp;
    boolean udpTunnel =
        outerProtocol == IpProtocol.UDP && outerTransport != ABSENT && outerTransport < innerIp;
    offload.tunnelUdpLength = udpTunnel ? length - outerTransport : 0;
    if (summed) {
      // A card that merged these segments itself left a checksum that fits none of them.
      int seed = Checksums.pseudoHeader(frame, innerIp, protocolOf(kind), length - transport);
      frame.put(transport + offload.checksumOffset, 2, seed);
    }
    int headerLength = Segmenter.headerLength(frame);
    return headerLength >= transport + shortestHeader && headerLength <= length;
  }

  /** Finds a tunnel's inner IP header: the one that ends here and whose length is the rest. */
  private static int innerIpBefore(Frame frame, int transport, int outerIp) {
    for (int size = 20; size <= 60 && transport - size > outerIp; size += 4) {
      int at = transport - size;
      int rest = frame.length() - at;
      boolean ipv4 = frame.get8(at) == 0x40 + size / 4 && frame.get16(at + 2) == rest;
      boolean ipv6 = size == 40 && frame.get8(at) >>> 4 == 6 && frame.get16(at + 4) == rest - 40;
      if (ipv4 || ipv6) {
        return at;
      }
    }
    return ABSENT;
  }
}
