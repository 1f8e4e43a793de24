package io.bloomgate.agent.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.testing.SamplePacket;
import io.bloomgate.testing.SamplePacket.Kind;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SegmenterTest {
  private static final int CWR_ACK_PUSH_FIN = 0x99;
  private static final long SEQUENCE = 0xfffff000L;

  private final Random random = new Random(3);
  private final Segmenter segmenter = new Segmenter();

  @ParameterizedTest
  @EnumSource(names = {"TCP4", "UDP4", "TCP6", "UDP6"})
  void givesTheFramesThatAHostWithNoOffloadWouldSend(Kind kind) {
    for (int length : new int[] {1, 1399, 1400, 1401, 2800, 20_000, 65_000}) {
      SamplePacket packet = new SamplePacket(kind, length % 2 == 0, length % 3 == 0, random);
      byte[] data = fill(packet, length);
      Frame frame = Unfinished.frame(packet, 1400);
      assertThat(VirtioHeader.canDescribe(frame)).isTrue();
      String address = packet.etherType() == EtherType.IPV4 ? "IPV4_DST" : "IPV6_DST";
      Edits.apply(frame, new Action.SetField(Field.valueOf(address), 0, 77));
      packet.set(address, BigInteger.valueOf(77));

      assertThat(segmenter.wireFrames(frame)).containsExactlyElementsOf(plain(packet, data, 1400));
    }
  }

  @Test
  void segmentsUnderAnMplsLabelWhichTheKernelCannot() {
    SamplePacket packet = new SamplePacket(Kind.TCP4, false, false, random);
    byte[] data = fill(packet, 5000);
    Frame frame = Unfinished.frame(packet, 1000);
    Action push = new Action.PushMpls(EtherType.MPLS);
    Edits.apply(frame, push);
    List<byte[]> expected = new ArrayList<>();
    for (byte[] bytes : plain(packet, data, 1000)) {
      Frame segment = Frame.of(bytes, 1);
      Edits.apply(segment, push);
      expected.add(segment.toBytes());
    }

    assertThat(VirtioHeader.canDescribe(frame)).isFalse();
    assertThat(segmenter.wireFrames(frame)).containsExactlyElementsOf(expected);
  }

  @ParameterizedTest
  @EnumSource(names = {"TCP4", "TCP6"})
  void segmentsInsideAUdpTunnel(Kind kind) {
    SamplePacket inner = new SamplePacket(kind, false, false, random);
    SamplePacket outer = new SamplePacket(Kind.UDP4, false, false, random);
    byte[] data = fill(inner, 3500);
    byte[] tunnel = Arrays.copyOf(outer.payload(inner.bytes()).bytes(), 42);
    Frame frame = Unfinished.frame(inner, tunnel, 1000);
    List<byte[]> expected = new ArrayList<>();
    for (byte[] bytes : plain(inner, data, 1000)) {
      expected.add(outer.payload(bytes).segment(7 + expected.size(), 0, 0).bytes());
    }

    assertThat(VirtioHeader.canDescribe(frame)).isFalse();
    assertThat(segmenter.wireFrames(frame)).containsExactlyElementsOf(expected);
  }

  @Test
  void segmentsWhatACardMergedAndChecked() {
    SamplePacket packet = new SamplePacket(Kind.TCP4, false, false, random);
    byte[] data = fill(packet, 3000);
    Frame frame = Frame.of(packet.bytes(), 1);
    assertThat(VirtioHeader.read(Unfinished.header(2, 1, 1000, 0, 0), 0, frame)).isTrue();
    assertThat(segmenter.wireFrames(frame)).containsExactlyElementsOf(plain(packet, data, 1000));
  }

  @Test
  void finishesAnSctpChecksumOnArrival() {
    byte[] bytes = new SamplePacket(Kind.SCTP4, false, false, random).bytes();
    Frame frame = Frame.of(ByteBuffer.wrap(bytes.clone()).putInt(42, 0).array(), 1);
    assertThat(VirtioHeader.read(Unfinished.header(1, 0, 0, 34, 8), 0, frame)).isTrue();
    assertThat(frame.toBytes()).isEqualTo(bytes);
    assertThat(described(frame)).isEqualTo(Unfinished.header(0, 0, 0, 0, 0));
  }

  @Test
  void theOffloadHeaderFollowsAPushedTag() {
    SamplePacket packet = new SamplePacket(Kind.TCP4, false, false, random);
    fill(packet, 3000);
    Frame frame = Unfinished.frame(packet, 1000);
    Edits.apply(frame, new Action.PushVlan(EtherType.VLAN));
    assertThat(described(frame))
        .isEqualTo(Unfinished.header(1, 1, 1000, 38, 16).putShort(2, (short) 62));
  }

  private static ByteBuffer described(Frame frame) {
    ByteBuffer header = Unfinished.header(9, 9, 9, 9, 9);
    VirtioHeader.write(frame, header, 0);
    return header;
  }

  private byte[] fill(SamplePacket packet, int length) {
    byte[] data = new byte[length];
    random.nextBytes(data);
    packet.payload(data).segment(7, SEQUENCE, CWR_ACK_PUSH_FIN);
    return data;
  }

  private static List<byte[]> plain(SamplePacket packet, byte[] data, int size) {
    List<byte[]> frames = new ArrayList<>();
    for (int from = 0; from < data.length; from += size) {
      int to = Math.min(data.length, from + size);
      int flags = 0x10 | (from == 0 ? 0x80 : 0) | (to == data.length ? 0x09 : 0);
      packet.payload(Arrays.copyOfRange(data, from, to));
      frames.add(packet.segment(7 + frames.size(), SEQUENCE + from, flags).bytes());
    }
    return frames;
  }
}
