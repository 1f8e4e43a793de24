package io.bloomgate.controller.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.Request;
import io.bloomgate.agent.openflow.request.RequestDecoder;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.text.RuleText;
import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MessageEncoderTest {
  private final MessageEncoder encoder = new MessageEncoder();

  @Test
  void writesAFlowAsTheSpecificationLaysItOut() {
    Match match = RuleText.parseMatch("tcp,tcp_dst=0x50/0xfff0");
    Instructions instructions = Instructions.applying(List.of(Action.Output.to(2)));

    assertThat(HexFormat.of().formatHex(encoder.addFlow(0, new Flow(match, 7, 9, instructions))))
        .isEqualTo(
            """
            040e0060 00000000
            0000000000000009 0000000000000000 00 00 0000 0000 0007
            ffffffff ffffffff ffffffff 0001 0000
            0001 0017 80000a02 0800 80001401 06 80001d04 0050 fff0 00
            0004 0018 00000000 0000 0010 00000002 0000 000000000000
            """
                .replaceAll("\\s", ""));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "L4_.*")
  void theSwitchReadsBackAnyValueAndMaskOf(Field field) {
    Random random = new Random(field.ordinal());
    for (int round = 0; round < 200; round++) {
      boolean masked = field.isMaskable() && round % 2 == 0;
      // A VLAN id needs the bit that says there is a tag.
      long present = field == Field.VLAN_VID ? Field.VLAN_PRESENT : 0;
      Match match =
          RuleText.parseMatch(prerequisitesOf(field)).toBuilder()
              .masked(
                  field,
                  random.nextLong(),
                  random.nextLong() | present,
                  masked ? random.nextLong() : -1,
                  masked ? random.nextLong() | present : -1)
              .build();
      Flow flow = new Flow(match, random.nextInt(65536), random.nextLong(), Instructions.DROP);

      assertThat(flowIn(encoder.addFlow(0, flow))).isEqualTo(flow);
    }
  }

  @Test
  void theSwitchReadsBackEveryInstructionAndAction() {
    List<Action> actions =
        List.of(
            new Action.SetField(Field.IPV6_DST, 0x20010db8L << 32, 1),
            new Action.SetField(Field.IP_DSCP, 0, 10),
            new Action.SetIpTtl(200),
            new Action.DecIpTtl(),
            new Action.PushVlan(0x8100),
            new Action.PopVlan(),
            new Action.PushMpls(0x8847),
            new Action.SetMplsTtl(3),
            new Action.DecMplsTtl(),
            new Action.CopyTtlOut(),
            new Action.CopyTtlIn(),
            new Action.PopMpls(0x86dd),
            new Action.PushPbb(0x88e7),
            new Action.PopPbb(),
            new Action.SetQueue(4),
            new Action.Group(5),
            Action.Output.to(Port.CONTROLLER));
    var instructions = new Instructions(6, actions, true, List.of(Action.Output.to(1)), 1, 3, 9);
    Flow flow = new Flow(RuleText.parseMatch("ipv6"), 1, -1, instructions);

    assertThat(flowIn(encoder.addFlow(0, flow))).isEqualTo(flow);
  }

  @Test
  void deletesOneFlowStrictlyAndOthersByCookieInEveryTable() {
    Flow flow = new Flow(RuleText.parseMatch("udp"), 3, 8, Instructions.DROP);

    FlowMod one = (FlowMod) decode(encoder.deleteFlow(0, flow));
    FlowMod all = (FlowMod) decode(encoder.deleteFlows(0xff, 4, 6));

    assertThat(List.of(one.command(), one.match().value(), one.priority(), one.cookieMask()))
        .containsExactly(FlowMod.Command.DELETE_STRICT, flow.match(), 3, 0L);
    assertThat(
            List.of(
                all.command(), all.match().value(), all.tableId(), all.cookie(), all.cookieMask()))
        .containsExactly(FlowMod.Command.DELETE, Match.ANY, 0xff, 4L, 6L);
  }

  @Test
  void sendsAPacketOnlyIfItFitsOneMessage() {
    List<Action> actions = List.of(Action.Output.to(3));
    byte[] longest = new byte[0xffff - 24 - 16];
    new Random(1).nextBytes(longest);

    var sent = (Request.PacketOut) decode(encoder.packetOut(2, actions, longest));

    assertThat(sent.inPort()).isEqualTo(2);
    assertThat(sent.actions()).isEqualTo(actions);
    assertThat(sent.frame()).isEqualTo(longest);
    assertThat(encoder.packetOut(2, actions, new byte[longest.length + 1])).isNull();
  }

  private static String prerequisitesOf(Field field) {
    return switch (field.prerequisite()) {
      case NONE -> "";
      case IN_PORT -> "in_port=1";
      case VLAN -> "dl_vlan=1";
      case IP, IPV4 -> "ip";
      case IPV6 -> "ipv6";
      case TCP -> "tcp";
      case UDP -> "udp6";
      case SCTP -> "sctp";
      case ICMPV4 -> "icmp";
      case ICMPV6 -> "icmp6";
      case ARP -> "arp";
      case NEIGHBOR_DISCOVERY, NEIGHBOR_SOLICITATION -> "icmp6,icmpv6_type=135";
      case NEIGHBOR_ADVERTISEMENT -> "icmp6,icmpv6_type=136";
      case MPLS -> "eth_type=0x8847";
      case PBB -> "eth_type=0x88e7";
    };
  }

  private static Flow flowIn(byte[] message) {
    FlowMod add = (FlowMod) decode(message);
    return new Flow(add.match().value(), add.priority(), add.cookie(), add.instructions().value());
  }

  private static Request decode(byte[] message) {
    return RequestDecoder.decode(Unpooled.wrappedBuffer(message));
  }
}
