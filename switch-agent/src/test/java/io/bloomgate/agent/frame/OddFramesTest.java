package io.bloomgate.agent.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.testing.SamplePacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** Whatever a frame and its offload header hold, and whatever is done to it, nothing breaks. */
class OddFramesTest {
  private static final int[] TYPES = {
    EtherType.IPV4, EtherType.IPV6, EtherType.VLAN, EtherType.MPLS, EtherType.PBB, EtherType.ARP
  };
  private static final byte GUARD = 0x5a;
  private static final int MARGIN = 64;

  @Test
  void editsStayInsideTheFrameAndNeverThrow() {
    Random random = new Random(4);
    Frame frame = new Frame();
    Segmenter segmenter = new Segmenter();
    for (int round = 0; round < 30_000; round++) {
      SamplePacket packet = SamplePacket.any(random);
      byte[] whole = packet.bytes();
      for (int damage = random.nextInt(3); damage > 0; damage--) {
        whole[12 + random.nextInt(whole.length - 12)] = (byte) random.nextInt();
      }
      byte[] bytes = random.nextBoolean() ? whole : Arrays.copyOf(whole, random.nextInt(100));
      ByteBuffer header =
          Unfinished.header(
              random.nextInt(2),
              new int[] {0, 0, 1, 4, 5, 3}[random.nextInt(6)],
              random.nextInt(20),
              random.nextBoolean() ? packet.transportOffset() : random.nextInt(100),
              new int[] {16, 6, 8, 2}[random.nextInt(4)]);
      assertThatCode(() -> exercise(frame, segmenter, bytes, header, random))
          .as(() -> HexFormat.of().formatHex(bytes))
          .doesNotThrowAnyException();
    }
  }

  static void exercise(
      Frame frame, Segmenter segmenter, byte[] bytes, ByteBuffer header, RandomGenerator random) {
    byte[] memory = new byte[bytes.length + 2 * MARGIN];
    Arrays.fill(memory, GUARD);
    frame.wrap(ByteBuffer.wrap(memory).put(MARGIN, bytes), MARGIN - 8, MARGIN, bytes.length, 1);
    if (!VirtioHeader.read(header, 0, frame)) {
      return;
    }
    for (int i = 0; i < 8; i++) {
      Edits.apply(frame, anyEdit(random));
    }
    if (VirtioHeader.canDescribe(frame)) {
      VirtioHeader.write(frame, header, 0);
    }
    assertThat(segmenter.wireFrames(frame)).isNotEmpty();

    long[] fresh = PacketParser.keyOf(frame.toBytes(), frame.inPort());
    for (Field outsideTheFrame : List.of(Field.METADATA, Field.TUNNEL_ID)) {
      outsideTheFrame.set(fresh, outsideTheFrame.get(frame.key()));
    }
    assertThat(frame.key()).isEqualTo(fresh);
    assertThat(Arrays.copyOf(memory, MARGIN - 8)).containsOnly(GUARD);
    assertThat(Arrays.copyOfRange(memory, MARGIN + bytes.length, memory.length))
        .containsOnly(GUARD);
  }

  private static Action anyEdit(RandomGenerator random) {
    int type = TYPES[random.nextInt(TYPES.length)];
    Field field = Field.values()[random.nextInt(Field.values().length)];
    return switch (random.nextInt(24)) {
      case 0 -> new Action.PushVlan(EtherType.VLAN);
      case 1 -> new Action.PopVlan();
      case 2 -> new Action.PushMpls(EtherType.MPLS);
      case 3 -> new Action.PopMpls(type);
      case 4 -> new Action.PushPbb(EtherType.PBB);
      case 5 -> new Action.PopPbb();
      case 6 -> new Action.SetMplsTtl(3);
      case 7 -> new Action.DecMplsTtl();
      case 8 -> new Action.SetIpTtl(3);
      case 9 -> new Action.DecIpTtl();
      case 10 -> new Action.CopyTtlIn();
      case 11 -> new Action.CopyTtlOut();
      case 12, 13 -> new Action.SetField(Field.ETH_TYPE, 0, type);
      default ->
          new Action.SetField(field, random.nextLong(), random.nextLong() & field.bits().ones());
    };
  }
}
