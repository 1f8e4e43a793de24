package io.bloomgate.agent.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.testing.SamplePacket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Frames as a host hands them to a card that does checksums and segmentation. */
final class Unfinished {
  private Unfinished() {}

  /** A TCP or UDP packet whose checksum is pending, and its segmentation too if a size is given. */
  static Frame frame(SamplePacket packet, int segmentSize) {
    return frame(packet, new byte[0], segmentSize);
  }

  /** The same, behind a tunnel's headers. */
  static Frame frame(SamplePacket packet, byte[] tunnel, int segmentSize) {
    boolean udp = packet.protocol() == IpProtocol.UDP;
    int start = tunnel.length + packet.transportOffset();
    int offset = udp ? 6 : 16;
    byte[] inner = packet.bytes();
    ByteBuffer bytes = ByteBuffer.allocate(tunnel.length + inner.length).put(tunnel).put(inner);
    bytes.putShort(start + offset, (short) packet.pseudoHeaderSum());
    int kind = udp ? 5 : packet.etherType() == EtherType.IPV4 ? 1 : 4;
    Frame frame = Frame.of(bytes.array(), 1);
    ByteBuffer header = header(1, segmentSize == 0 ? 0 : kind, segmentSize, start, offset);
    assertThat(VirtioHeader.read(header, 0, frame)).isTrue();
    return frame;
  }

  static ByteBuffer header(int flags, int kind, int segmentSize, int start, int offset) {
    return ByteBuffer.allocate(VirtioHeader.LENGTH)
        .order(ByteOrder.nativeOrder())
        .put(0, (byte) flags)
        .put(1, (byte) kind)
        .putShort(4, (short) segmentSize)
        .putShort(6, (short) start)
        .putShort(8, (short) offset);
  }
}
