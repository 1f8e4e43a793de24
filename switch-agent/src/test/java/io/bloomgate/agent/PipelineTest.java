package io.bloomgate.agent;

import static io.bloomgate.agent.RunningSwitch.frame;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.hex;
import static io.bloomgate.agent.rig.Messages.message;
import static io.bloomgate.agent.rig.Messages.packetOut;
import static io.bloomgate.agent.rig.Messages.portMod;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.rig.MemoryWiring;
import io.bloomgate.agent.rig.MemoryWiring.Sent;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.MessageType;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPacketInReason;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFQueueStatsReply;
import org.projectfloodlight.openflow.protocol.match.MatchField;

class PipelineTest extends SwitchTest {
  private static final String TO_B = "eth_src=02:00:00:00:00:0a,eth_dst=02:00:00:00:00:0b";
  private static final String TO_A = "eth_src=02:00:00:00:00:0b,eth_dst=02:00:00:00:00:0a";

  private void configure(int port, int config) {
    peer.ask(OFPortStatus.class, portMod(port, MemoryWiring.macOf(port), config, 0x65));
  }

  @Test
  void aBatchLeavesAndIsCountedAsItsFramesWouldBeOneByOne() {
    peer.tell(
        flow("tcp,tcp_dst=80").apply("push_vlan:0x8100").write("output:2").goTo(1),
        flow("tcp,tcp_dst=81").apply("set_field:9->tcp_src,output:3,output:4"),
        flow("udp").apply("output:4"),
        flow("tcp,tcp_src=999").table(1).apply("output:3"));
    byte[] hiding = frame("udp");
    hiding[20] = 0x20;
    List<byte[]> kinds =
        List.of(frame(WEB), frame("tcp,tcp_dst=81"), frame("tcp,tcp_dst=80"), frame("arp"));
    byte[][] batch = new byte[64][];
    Arrays.setAll(batch, i -> i == 40 ? hiding : kinds.get(i * i % 7 % kinds.size()));
    batch[5] = kinds.getLast();
    List<Sent> single =
        Arrays.stream(batch).flatMap(each -> running.wiring.receive(1, each).stream()).toList();
    List<Long> twice = flowCounts().stream().map(count -> 2 * count).toList();

    assertThat(running.wiring.receive(1, batch)).usingRecursiveComparison().isEqualTo(single);
    assertThat(single).hasSizeGreaterThan(batch.length);
    assertThat(flowCounts()).isEqualTo(twice);
    assertThat(running.drops("hidden_headers")).isEqualTo(2);
    configure(1, PortDescription.NO_RECEIVE);
    assertThat(running.wiring.receive(1, batch)).isEmpty();
    assertThat(flowCounts()).isEqualTo(twice);
  }

  private List<Long> flowCounts() {
    return RunningSwitch.flows(peer).stream().map(flow -> flow.getByteCount().getValue()).toList();
  }

  @Test
  void eachOutputSendsTheFrameAsItIsThen() {
    peer.tell(flow("tcp").apply("output:2,set_field:81->tcp_dst,output:3"));
    List<Sent> sent = running.wiring.receive(1, frame(WEB));
    assertThat(sent)
        .extracting(Sent::frame)
        .containsExactly(frame(WEB), frame(WEB.replace("=80", "=81")));
  }

  @Test
  void aLaterTableSeesEditsAndMetadataButNotTheActionSet() {
    peer.tell(
        flow("tcp")
            .apply("set_field:81->tcp_dst")
            .write("set_field:5->tcp_src")
            .metadata(0xff, 0x0f)
            .goTo(9),
        flow("tcp,tcp_dst=81,tcp_src=999,metadata=0xf").table(9).metadata(0x30, 0xf1).goTo(253),
        flow("metadata=0x3e").table(253).write("output:2"));
    assertThat(running.wiring.receive(1, frame(WEB)))
        .extracting(Sent::frame)
        .containsExactly(frame(WEB.replace("=80", "=81").replace("=999", "=5")));
  }

  @Test
  void theActionSetRunsInItsOwnOrderWithTheLastOfEachKind() {
    peer.tell(
        flow("").write("output:2,set_field:0x1005->vlan_vid").goTo(1),
        flow("").table(1).write("output:3,push_vlan:0x8100"));
    List<Sent> sent = running.wiring.receive(1, frame(WEB));
    assertThat(sent).extracting(Sent::port).containsExactly(3);
    assertThat(sent.getFirst().frame()).isEqualTo(frame(WEB + ",vlan_vid=0x1005"));
  }

  @Test
  void clearingTheSetOrMissingATableEndsIt() {
    peer.tell(
        flow("").write("output:2").goTo(1), flow("udp").table(1).clear(), flow("arp").table(1));
    assertThat(running.route(1, "udp")).isEmpty();
    assertThat(running.route(1, "tcp")).isEmpty();
    assertThat(running.route(1, "arp")).containsExactly(2);
  }

  @Test
  void aFrameGoesBackOnlyWhenTheActionSaysSo() {
    peer.tell(flow("").apply("output:1,output:9,in_port,flood"));
    assertThat(running.route(1, WEB)).containsExactly(1, 2, 3, 4);
    assertThat(running.drops("output_to_ingress")).isEqualTo(1);
    assertThat(running.drops("no_such_port")).isEqualTo(1);
  }

  @Test
  void portsObeyTheirConfiguration() {
    peer.tell(flow("").apply("all,controller"));
    configure(1, PortDescription.NO_PACKET_IN);
    configure(2, PortDescription.NO_FORWARD | PortDescription.NO_RECEIVE);
    configure(3, PortDescription.DOWN);
    assertThat(running.route(1, WEB)).containsExactly(4);
    assertThat(running.route(2, WEB)).isEmpty();
    assertThat(running.route(3, WEB)).isEmpty();
    assertThat(running.drops("punt_disabled")).isEqualTo(1);
    configure(3, 0);
    assertThat(running.route(1, WEB)).containsExactly(3, 4);
  }

  @Test
  void removingABlockedPortDoesNotLetItsLastFramesIn() throws IOException {
    peer.tell(flow("").apply("output:2"));
    configure(1, PortDescription.NO_RECEIVE);

    running.client().removePort("eth1");

    assertThat(running.route(1, WEB)).isEmpty();
    assertThat(running.drops("port_removed")).isEqualTo(1);
  }

  @Test
  void aPuntSaysWhereItCameFrom() {
    peer.tell(
        flow("").priority(0).cookie(7, 0).apply("controller:64"),
        flow("udp").metadata(5, -1).apply("set_field:6->tunnel_id").goTo(2),
        flow("").table(2).cookie(8, 0).apply("controller"));
    running.route(3, WEB);
    OFPacketIn miss = peer.read(OFPacketIn.class);
    assertThat(miss.getReason()).isEqualTo(OFPacketInReason.NO_MATCH);
    assertThat(miss.getCookie().getValue()).isEqualTo(7);
    assertThat(miss.getMatch().get(MatchField.IN_PORT).getPortNumber()).isEqualTo(3);
    assertThat(miss.getData()).as("whole, as nothing is buffered").isEqualTo(frame(WEB));
    running.route(3, "udp");
    OFPacketIn hit = peer.read(OFPacketIn.class);
    assertThat(hit.getReason()).isEqualTo(OFPacketInReason.ACTION);
    assertThat(hit.getTableId().getValue()).isEqualTo((short) 2);
    assertThat(hit.getMatch().get(MatchField.METADATA).getValue().getValue()).isEqualTo(5);
    assertThat(hit.getMatch().get(MatchField.TUNNEL_ID).getValue()).isEqualTo(6);
  }

  @Test
  void aSpentTtlIsPuntedOnlyToThoseWhoAsk() {
    peer.tell(flow("ip").apply("mod_nw_ttl:1,dec_ttl,output:2"));
    assertThat(running.route(1, WEB)).isEmpty();
    peer.tell(message(MessageType.SET_ASYNC, hex("00000004"), new byte[20]));
    running.route(1, WEB);
    assertThat(peer.read(OFPacketIn.class).getReason()).isEqualTo(OFPacketInReason.INVALID_TTL);
    assertThat(running.drops("invalid_ttl")).isEqualTo(2);
  }

  @Test
  void aPacketOutOfNothingToNowhereIsNoError() {
    peer.tell(packetOut(1, "", new byte[0]));
    assertThat(running.wiring.takeSent()).isEmpty();
  }

  @Test
  void aPacketOutCanGoThroughTheTablesAndGoesOnUnchanged() {
    peer.tell(flow("in_port=1,tcp").apply("set_field:1->tcp_dst,output:2,controller"));
    OFPacketIn punt = peer.ask(OFPacketIn.class, packetOut(1, "table,output:3", frame(WEB)));
    List<Sent> sent = running.wiring.takeSent();
    assertThat(sent).extracting(Sent::port).containsExactly(2, 3);
    assertThat(sent).extracting(Sent::frame).containsExactly(punt.getData(), frame(WEB));
  }

  @Test
  void theLongestPacketOutComesBackCutToFitAMessage() {
    byte[] longest = new byte[0xffff - 40];
    OFPacketIn punt = peer.ask(OFPacketIn.class, packetOut(Port.CONTROLLER, "controller", longest));
    assertThat(punt.getTotalLen()).isEqualTo(longest.length);
    assertThat(punt.getData()).hasSize(0xffff - 42);
  }

  @Test
  void normalLearnsForgetsAndKeepsVlansApart() {
    peer.tell(flow("").apply("normal"));
    assertThat(running.route(1, TO_B)).containsExactly(2, 3, 4);
    assertThat(running.route(2, TO_A)).containsExactly(1);
    assertThat(running.route(3, TO_B)).as("A has moved").containsExactly(2);
    assertThat(running.route(2, TO_A)).containsExactly(3);
    assertThat(running.route(2, TO_A + ",vlan_vid=0x1007")).containsExactly(1, 3, 4);
    assertThat(running.route(2, "eth_dst=01:80:c2:00:00:0e")).isEmpty();
    running.advance(301);
    assertThat(running.route(2, TO_A)).containsExactly(1, 3, 4);
  }

  @Test
  void fragmentsAreDroppedOnRequest() {
    byte[] fragment = frame(WEB);
    fragment[20] = 0x20;
    peer.tell(flow("").apply("output:2"));
    assertThat(running.wiring.receive(1, fragment)).hasSize(1);
    peer.tell(message(MessageType.SET_CONFIG, hex("0001 ffff")));
    assertThat(running.wiring.receive(1, fragment)).isEmpty();
    assertThat(running.route(1, WEB)).containsExactly(2);
  }

  @Test
  void aFragmentThatHidesItsHeaderMeetsNoFlowInAnyMode() {
    byte[] whole = frame(WEB + ",ip_frag=first");
    byte[] tiny = whole.clone();
    tiny[17] = 28;
    peer.tell(flow("").apply("output:2"));
    for (String mode : List.of("0000", "0003")) {
      peer.tell(message(MessageType.SET_CONFIG, hex(mode + " ffff")));
      assertThat(running.wiring.receive(1, whole)).hasSize(1);
      assertThat(running.wiring.receive(1, tiny)).isEmpty();
    }
    assertThat(running.metric("hidden_headers")).isEqualTo(2);
  }

  @Test
  void aQueueCountsWhatIsSentThroughIt() {
    peer.tell(flow("").apply("output:2,set_queue:5,output:3"));
    running.route(1, WEB);
    assertThat(
            peer.ask(OFQueueStatsReply.class, Messages.multipart(5, hex("ffffffff 00000005")))
                .getEntries())
        .extracting(queue -> queue.getTxPackets().getValue())
        .containsExactly(0L, 0L, 1L, 0L);
  }
}
