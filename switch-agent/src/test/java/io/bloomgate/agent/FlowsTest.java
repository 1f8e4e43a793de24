package io.bloomgate.agent;

import static io.bloomgate.agent.RunningSwitch.flows;
import static io.bloomgate.agent.rig.FlowMessage.DELETE;
import static io.bloomgate.agent.rig.FlowMessage.DELETE_STRICT;
import static io.bloomgate.agent.rig.FlowMessage.MODIFY;
import static io.bloomgate.agent.rig.FlowMessage.MODIFY_STRICT;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.bucket;
import static io.bloomgate.agent.rig.Messages.extension;
import static io.bloomgate.agent.rig.Messages.flowStatistics;
import static io.bloomgate.agent.rig.Messages.groupMod;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.rig.FlowMessage;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.agent.rig.Peer;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.extension.Extension;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.projectfloodlight.openflow.protocol.OFAggregateStatsReply;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFFlowRemovedReason;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFTableStatsEntry;
import org.projectfloodlight.openflow.protocol.OFTableStatsReply;

class FlowsTest extends SwitchTest {
  private List<Long> cookies() {
    return flows(peer).stream().map(flow -> flow.getCookie().getValue()).toList();
  }

  private void restart(int capacity) throws IOException {
    restart(
        new RunningSwitch(
            capacity,
            TableSettings.DEFAULT_FILTER,
            RunningSwitch.control(List.of(), PuntLimits.DEFAULT)));
  }

  private static FlowMessage host(int number) {
    return flow("ip,ipv4_dst=10.%d.%d.%d".formatted(number >> 16, number >> 8 & 255, number & 255));
  }

  @Test
  void theHighestPriorityWinsAndPortsTakeMasks() {
    peer.tell(
        flow("ip").priority(1).apply("output:2"),
        flow("tcp,tcp_dst=0x50/0xfff0").priority(65_535).apply("output:3"));
    assertThat(running.route(1, "tcp,tcp_dst=95")).containsExactly(3);
    assertThat(running.route(1, "tcp,tcp_dst=96")).containsExactly(2);
    assertThat(running.route(1, "arp")).isEmpty();
    assertThat(running.drops("table_miss")).isEqualTo(1);
  }

  @Test
  void aLooseRequestTakesTheFlowsThatItCoversAndAStrictOneOnlyItsOwn() {
    peer.tell(
        flow("ip").cookie(1, 0),
        flow("ip,ipv4_dst=10.0.0.0/8").cookie(2, 0),
        flow("ip,ipv4_dst=10.0.0.0/8").priority(5).cookie(3, 0),
        flow("tcp,ipv4_dst=10.1.0.0/16").table(1).cookie(4, 0));
    peer.tell(flow("ip,ipv4_dst=10.0.0.0/8").priority(5).command(DELETE_STRICT));
    assertThat(cookies()).containsExactly(1L, 2L, 4L);
    peer.tell(flow("ip,ipv4_dst=10.0.0.0/8").command(DELETE));
    assertThat(cookies()).containsExactly(1L, 4L);
    peer.tell(flow("ip,ipv4_dst=10.0.0.0/8").table(255).command(DELETE));
    assertThat(cookies()).containsExactly(1L);
  }

  @Test
  void aDeleteCanChooseByCookiePortAndGroup() {
    peer.tell(groupMod(0, 0, 7, bucket("output:3")));
    peer.tell(
        host(1).cookie(0x11, 0),
        host(2).cookie(0x21, 0).write("output:3"),
        host(3).cookie(0x22, 0).apply("group:7"),
        host(4).cookie(0x23, 0).apply("output:4"));
    peer.tell(flow("").command(DELETE).cookie(0x1f, 0xf0));
    assertThat(cookies()).containsExactly(0x21L, 0x22L, 0x23L);
    peer.tell(flow("").command(DELETE).outPort(3));
    assertThat(cookies()).containsExactly(0x22L, 0x23L);
    peer.tell(flow("").command(DELETE).outGroup(7), host(4).command(DELETE_STRICT).outPort(1));
    assertThat(cookies()).containsExactly(0x23L);
  }

  @Test
  void aModifyChangesOnlyTheInstructionsAndAddsNothing() {
    peer.tell(flow("tcp").cookie(5, 0).timeouts(20, 30).apply("output:2"));
    running.route(1, WEB);
    running.advance(3);
    peer.tell(flow("ip").command(MODIFY).cookie(9, 0).outPort(4).apply("output:3"));
    peer.tell(flow("udp").command(MODIFY_STRICT), flow("").command(MODIFY).cookie(6, -1));
    assertThat(running.route(1, WEB)).containsExactly(3);
    assertThat(cookies()).containsExactly(5L);
    OFFlowStatsEntry flow = flows(peer).getFirst();
    assertThat(flow.getPacketCount().getValue()).isEqualTo(2);
    assertThat(flow.getDurationSec()).isEqualTo(3);
    assertThat(List.of(flow.getIdleTimeout(), flow.getHardTimeout())).containsExactly(20, 30);
  }

  @Test
  void aReplacementKeepsTheCountersUnlessToldToResetThem() {
    peer.tell(flow("tcp"));
    running.route(1, WEB);
    running.advance(3);
    peer.tell(flow("tcp").apply("output:2"));
    assertThat(flows(peer).getFirst().getByteCount().getValue())
        .isEqualTo(RunningSwitch.frame(WEB).length);
    assertThat(flows(peer).getFirst().getDurationSec()).isZero();
    peer.tell(flow("tcp").flags(FlowMod.RESET_COUNTS));
    assertThat(flows(peer).getFirst().getPacketCount().getValue()).isZero();
  }

  @Test
  void overlapIsCheckedOnlyAtOnePriority() {
    peer.tell(
        flow("tcp"),
        flow("udp").flags(FlowMod.CHECK_OVERLAP),
        flow("ip").priority(7).flags(FlowMod.CHECK_OVERLAP));
    assertThat(flows(peer)).hasSize(3);
  }

  @Test
  void aReplacementIsNoOverlap() {
    peer.tell(flow("tcp").flags(FlowMod.CHECK_OVERLAP).apply("output:2"));
    peer.tell(flow("tcp").flags(FlowMod.CHECK_OVERLAP).apply("output:3"));

    assertThat(running.route(1, WEB)).containsExactly(3);
  }

  @Test
  void trafficPutsOffTheIdleTimeoutButNotTheHardOne() {
    peer.tell(
        flow("tcp").cookie(1, 0).timeouts(4, 9).flags(FlowMod.SEND_REMOVED),
        flow("udp").cookie(2, 0).timeouts(4, 9).flags(FlowMod.SEND_REMOVED),
        flow("arp").timeouts(0, 1));
    running.advance(3);
    running.route(1, WEB);
    assertThat(cookies()).containsExactly(1L, 2L);
    running.advance(3);
    running.route(1, WEB);
    OFFlowRemoved idle = peer.ask(OFFlowRemoved.class);
    assertThat(idle.getReason()).isEqualTo(OFFlowRemovedReason.IDLE_TIMEOUT);
    assertThat(idle.getCookie().getValue()).isEqualTo(2);
    peer.tell(flow("").command(MODIFY).apply("output:2"));
    running.advance(3);
    OFFlowRemoved hard = peer.ask(OFFlowRemoved.class);
    assertThat(hard.getReason()).isEqualTo(OFFlowRemovedReason.HARD_TIMEOUT);
    assertThat(hard.getPacketCount().getValue()).isEqualTo(2);
    assertThat(hard.getDurationSec()).isEqualTo(9);
    assertThat(running.route(1, WEB)).isEmpty();
  }

  @Test
  void aReplacedFlowsTimeoutDoesNotTakeItsSuccessor() {
    peer.tell(flow("tcp").timeouts(0, 1), flow("tcp").flags(FlowMod.SEND_REMOVED));
    running.advance(5);
    OFFlowRemoved removed = peer.ask(OFFlowRemoved.class, flow("").command(DELETE).bytes());
    assertThat(removed.getReason()).isEqualTo(OFFlowRemovedReason.DELETE);
  }

  @Test
  void aFullTableRefusesOneMoreFlowAndStaysAsItWas() throws IOException {
    restart(8);
    peer.tell(IntStream.range(0, 8).mapToObj(FlowsTest::host).toArray(FlowMessage[]::new));
    List<TableReport> before = running.client().reports();
    assertThat(peer.errorFor(host(8).bytes())).isEqualTo("5/1");
    assertThat(running.client().reports()).isEqualTo(before);
    peer.tell(host(3).apply("output:2"), flow("").priority(0), host(8).table(1));
    assertThat(running.route(1, "ip,ipv4_dst=10.0.0.3")).containsExactly(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {700, 100_000})
  void manyFlowsAreListedInPartsBeforeALaterRequestIsTakenUp(int count) throws IOException {
    restart(count);
    peer.tell(
        IntStream.range(0, count)
            .mapToObj(number -> host(number).cookie(number, 0).apply("output:2"))
            .toArray(FlowMessage[]::new));
    assertThat(peer.ask(OFAggregateStatsReply.class, flowStatistics(2, 0, "ip")).getFlowCount())
        .isEqualTo(count);
    List<byte[]> parts =
        peer.askRaw(flowStatistics(Multipart.FLOWS, 0, ""), flow("").command(DELETE).bytes());
    long next = 0;
    for (int i = 0; i < parts.size(); i++) {
      OFFlowStatsReply part = (OFFlowStatsReply) Peer.parse(parts.get(i));
      assertThat(part.getXid()).isEqualTo(Messages.XID);
      assertThat(part.getFlags()).hasSize(i + 1 < parts.size() ? 1 : 0);
      for (OFFlowStatsEntry flow : part.getEntries()) {
        assertThat(flow.getCookie().getValue()).isEqualTo(next++);
      }
    }
    assertThat(parts).hasSizeGreaterThan(count / 1000);
    assertThat(next).isEqualTo(count);
    assertThat(flows(peer)).isEmpty();
  }

  @Test
  void aFlowIsReadBackAsItWasWritten() {
    byte[] match = Messages.matchOf(Messages.hex("80001708 0a000001 ffffffff 80000a02 0800"));
    byte[] added = flow(match).goTo(2).apply("output:2").bytes();
    byte[] listed = peer.askRaw(added, flowStatistics(Multipart.FLOWS, 0, "")).getFirst();
    assertThat(listed).endsWith(Arrays.copyOfRange(added, 48, added.length));
  }

  @Test
  void theMissEntryMatchesForOpenFlowButIsAMissForTheFilter() throws IOException {
    peer.tell(host(1));
    running.route(1, "ip,ipv4_dst=10.0.0.1");
    running.route(1, "arp");
    peer.tell(flow("").priority(0));
    running.route(1, "arp");
    OFTableStatsEntry table =
        peer.ask(OFTableStatsReply.class, Messages.multipart(3)).getEntries().getFirst();
    assertThat(table.getActiveCount()).isEqualTo(2);
    assertThat(table.getLookupCount().getValue()).isEqualTo(3);
    assertThat(table.getMatchedCount().getValue()).isEqualTo(2);
    TableReport report = running.client().reports().getFirst();
    assertThat(List.of(report.counts().hits(), report.counts().misses())).containsExactly(1L, 2L);
    assertThat(report.occupancy()).isEqualTo(1);
  }

  @Test
  void reportsSeeExactlyTheRequestsBeforeThem() {
    TableSettings open = TableSettings.tcamBehind(FilterSettings.sizedFor("none", 2_000, 1));
    byte[] report = extension(Extension.REPORT, new byte[0]);
    byte[] configure =
        extension(Extension.CONFIGURE, Extension.encode(new Extension.Configure(0, open)));
    List<TableReport> reports =
        peer.askRaw(report, host(1).bytes(), report, configure, host(2).bytes(), report).stream()
            .map(reply -> Arrays.copyOfRange(reply, 24, reply.length))
            .map(body -> Extension.decodeReports(body).getFirst())
            .toList();
    assertThat(reports).extracting(TableReport::occupancy).containsExactly(0, 1, 1, 2);
    assertThat(reports)
        .extracting(each -> each.settings().filter().name())
        .containsExactly(
            TableSettings.DEFAULT_FILTER, TableSettings.DEFAULT_FILTER, "none", "none");
  }
}
