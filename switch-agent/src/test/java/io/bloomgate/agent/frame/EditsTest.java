package io.bloomgate.agent.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.frame.Edits.Outcome;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.testing.SamplePacket;
import io.bloomgate.testing.SamplePacket.Kind;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EditsTest {
  private final Random random = new Random(2);

  @ParameterizedTest
  @EnumSource
  void settingAFieldGivesThePacketBuiltWithThatValue(Kind kind) {
    for (int round = 0; round < 40; round++) {
      SamplePacket packet = new SamplePacket(kind, round % 2 == 0, round % 4 >= 2, random);
      Frame frame = Frame.of(packet.bytes(), 1);
      for (String field : List.copyOf(packet.freeFields().keySet())) {
        Edits.apply(frame, change(packet, field));
        assertThat(frame.toBytes()).as(field).isEqualTo(packet.bytes());
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TCP4", "UDP4", "TCP6", "UDP6"})
  void aPendingChecksumComesOutRightAfterAnyRewrite(Kind kind) {
    for (int round = 0; round < 40; round++) {
      SamplePacket packet = new SamplePacket(kind, round % 2 == 0, round % 4 >= 2, random);
      Frame frame = Unfinished.frame(packet.payload(new byte[19]), 0);
      Edits.apply(frame, new Action.PushVlan(EtherType.QINQ));
      Edits.apply(frame, new Action.PopVlan());
      for (String field : List.copyOf(packet.freeFields().keySet())) {
        Edits.apply(frame, change(packet, field));
      }
      assertThat(new Segmenter().wireFrames(frame)).containsExactly(packet.bytes());
    }
  }

  @Test
  void aUdpChecksumIsNeverZeroUnlessItWasLeftOut() {
    SamplePacket packet = sample(Kind.UDP4);
    Frame summed = Frame.of(packet.bytes(), 1);
    Frame unsummed = Frame.of(ByteBuffer.wrap(packet.bytes()).putShort(40, (short) 0).array(), 1);
    for (int port = 0; port <= 0xffff; port++) {
      Edits.apply(summed, new Action.SetField(Field.UDP_DST, 0, port));
      Edits.apply(unsummed, new Action.SetField(Field.UDP_DST, 0, port));
      assertThat(summed.get16(40) != 0 && unsummed.get16(40) == 0).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TCP4", "SCTP4"})
  void aDamagedPacketStaysDamaged(Kind kind) {
    SamplePacket packet = sample(kind).payload(new byte[] {1, 2});
    Frame frame = Frame.of(packet.bytes(), 1);
    frame.put(frame.length() - 1, 1, 3);
    Edits.apply(frame, new Action.SetField(Field.L4_DST, 0, 99));

    assertThat(frame.toBytes())
        .isNotEqualTo(
            packet
                .set(kind == Kind.TCP4 ? "TCP_DST" : "SCTP_DST", BigInteger.valueOf(99))
                .payload(new byte[] {1, 3})
                .bytes());
    assertThat(Field.L4_DST.get(frame.key())).isEqualTo(99);
  }

  @Test
  void aLaterFragmentKeepsItsPayloadWhenAddressesAndPortsAreSet() {
    byte[] bytes = ByteBuffer.wrap(sample(Kind.UDP4).bytes()).putShort(20, (short) 5).array();
    Frame frame = Frame.of(bytes, 1);
    Edits.apply(frame, new Action.SetField(Field.IPV4_DST, 0, 1));
    Edits.apply(frame, new Action.SetField(Field.UDP_DST, 0, 1));
    assertThat(frame.toBytes()).endsWith(Arrays.copyOfRange(bytes, 34, bytes.length));
    assertThat(Field.IPV4_DST.get(frame.key())).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"TCP4", "UDP6", "MPLS"})
  void aTtlGoesDownToOneAndNoFurther(Kind kind) {
    Action lower = kind == Kind.MPLS ? new Action.DecMplsTtl() : new Action.DecIpTtl();
    SamplePacket packet = sample(kind);
    Frame frame = Frame.of(packet.bytes(), 1);
    Edits.apply(frame, kind == Kind.MPLS ? new Action.SetMplsTtl(2) : new Action.SetIpTtl(2));
    assertThat(Edits.apply(frame, lower)).isEqualTo(Outcome.DONE);
    assertThat(Edits.apply(frame, lower)).isEqualTo(Outcome.INVALID_TTL);
    assertThat(frame.toBytes()).isEqualTo(packet.ttl(1).bytes());
  }

  @Test
  void ttlsAreCopiedThroughAStackOfLabels() {
    SamplePacket packet = sample(Kind.TCP4);
    Frame frame = Frame.of(packet.bytes(), 1);
    apply(frame, new Action.PushMpls(EtherType.MPLS), new Action.PushMpls(EtherType.MPLS));
    assertThat(hex(frame, 12, 22)).isEqualTo("8847" + "00000040" + "00000140");
    apply(frame, new Action.SetMplsTtl(9), new Action.CopyTtlOut());
    assertThat(hex(frame, 14, 18)).isEqualTo("00000040");
    apply(frame, new Action.SetMplsTtl(9), new Action.CopyTtlIn());
    apply(frame, new Action.PopMpls(EtherType.MPLS), new Action.CopyTtlIn());
    apply(frame, new Action.PopMpls(EtherType.IPV4));
    assertThat(frame.toBytes()).isEqualTo(packet.ttl(9).bytes());
  }

  @Test
  void newTagsTakeTheirFieldsFromTheOldOnes() {
    Frame frame = Frame.of(sample(Kind.TCP4).bytes(), 1);
    String addresses = hex(frame, 0, 12);
    Edits.restoreVlan(frame, EtherType.VLAN, 0x7064);
    apply(frame, new Action.PushVlan(EtherType.QINQ), new Action.PushMpls(EtherType.MPLS));
    assertThat(hex(frame, 12, 26)).isEqualTo("88a86064" + "81007064" + "8847" + "00000140");
    apply(frame, new Action.PushPbb(EtherType.PBB), new Action.SetField(Field.PBB_ISID, 0, 5));
    assertThat(hex(frame, 0, 30)).isEqualTo(addresses + "88e7" + "60000005" + addresses);
    apply(frame, new Action.PushPbb(EtherType.PBB));
    assertThat(Field.PBB_ISID.get(frame.key())).isEqualTo(5);
  }

  @Test
  void tagsPileUpUntilTheFrameIsTooLongAndAllComeOffAgain() {
    byte[] bytes = sample(Kind.UDP6).bytes();
    Frame frame = Frame.of(bytes, 1);
    int pushed = 0;
    while (Edits.apply(frame, new Action.PushPbb(EtherType.PBB)) == Outcome.DONE) {
      pushed++;
    }
    assertThat(pushed).isEqualTo((Frame.MAX_LENGTH - bytes.length) / 18);
    for (int i = 0; i < pushed + 1; i++) {
      Edits.apply(frame, new Action.PopPbb());
    }
    assertThat(frame.toBytes()).isEqualTo(bytes);
  }

  @Test
  void aPopPadsAFrameThatItLeavesTooShortForEthernet() {
    SamplePacket packet = sample(Kind.UDP4).payload(new byte[] {1, 2, 3});
    Frame frame = Unfinished.frame(packet, 0);
    apply(frame, new Action.PushPbb(EtherType.PBB), new Action.PopPbb());
    assertThat(new Segmenter().wireFrames(frame))
        .containsExactly(Arrays.copyOf(packet.bytes(), 60));
  }

  @Test
  void metadataAndTunnelIdOutliveEditsAndCopiesButNotTheNextPacket() {
    Frame frame = Frame.of(sample(Kind.ARP).bytes(), 1);
    frame.writeMetadata(0xabcd, 0x0ff0);
    apply(frame, new Action.SetField(Field.TUNNEL_ID, 0, 7), new Action.PushVlan(EtherType.VLAN));
    Frame copy = new Frame();
    copy.copyFrom(frame);
    frame.load(sample(Kind.ARP).bytes(), 2);

    assertThat(Field.METADATA.get(copy.key())).isEqualTo(0x0bc0);
    assertThat(Field.TUNNEL_ID.get(copy.key())).isEqualTo(7);
    assertThat(Field.METADATA.get(frame.key()) | Field.TUNNEL_ID.get(frame.key())).isZero();
  }

  @Test
  void anEditOfAMissingHeaderDoesNothing() {
    byte[] bytes = sample(Kind.ARP).bytes();
    Frame frame = Frame.of(bytes, 1);
    apply(frame, new Action.PopVlan(), new Action.PopMpls(EtherType.IPV4), new Action.PopPbb());
    apply(frame, new Action.DecIpTtl(), new Action.DecMplsTtl(), new Action.CopyTtlIn());
    apply(frame, new Action.SetField(Field.IPV4_SRC, 0, 1));
    apply(frame, new Action.SetField(Field.VLAN_VID, 0, 0x1001));
    assertThat(frame.toBytes()).isEqualTo(bytes);
  }

  private Action change(SamplePacket packet, String name) {
    Field field = Field.valueOf(name);
    // A higher ICMPv6 type could turn the packet into neighbour discovery.
    BigInteger value = new BigInteger(field == Field.ICMPV6_TYPE ? 7 : field.width(), random);
    packet.set(name, value);
    return new Action.SetField(field, value.shiftRight(64).longValue(), value.longValue());
  }

  private SamplePacket sample(Kind kind) {
    return new SamplePacket(kind, false, false, random).payload(new byte[21]);
  }

  private static void apply(Frame frame, Action... actions) {
    for (Action action : actions) {
      assertThat(Edits.apply(frame, action)).isEqualTo(Outcome.DONE);
    }
  }

  private static String hex(Frame frame, int from, int to) {
    return HexFormat.of().formatHex(frame.toBytes(), from, to);
  }
}
