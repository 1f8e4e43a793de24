package io.bloomgate.agent;

import static io.bloomgate.agent.RunningSwitch.frame;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.band;
import static io.bloomgate.agent.rig.Messages.bucket;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.bloomgate.agent.client.TraceRequests;
import io.bloomgate.agent.client.TraceText;
import io.bloomgate.agent.control.LocalRequests;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.pipeline.DescribedFrames;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.extension.Trace;
import io.bloomgate.testing.SamplePacket;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceAndAuditTest extends SwitchTest {
  private List<Trace.Step> trace(String packet) throws IOException {
    return running.client().trace(new TraceRequests("1").described(packet));
  }

  @Test
  void aTraceTellsEachStepAndLeavesNoMark() throws IOException {
    peer.tell(
        Messages.groupMod(0, 0, 4, bucket("output:2"), bucket("controller")),
        Messages.meterMod(0, 2, 3, band(1, 1, 0, 0)),
        flow("ip,ipv4_dst=10.0.0.0/24")
            .meter(3)
            .apply("set_field:10.0.0.9->ipv4_dst")
            .goTo(1)
            .bytes(),
        flow("").table(1).priority(0).write("group:4").bytes());
    List<Trace.Step> steps = trace("ip,ipv4_dst=10.0.0.2");
    assertThat(steps)
        .extracting(step -> step.kind().label())
        .containsExactly(
            "packet",
            "hit",
            "action",
            "action",
            "negative",
            "note",
            "action",
            "note",
            "action",
            "output",
            "note",
            "action",
            "punt");
    assertThat(steps.get(9).text()).startsWith("port 2 (eth2) as").contains("10.0.0.9");
    assertThat(TraceText.lines(steps))
        .contains("  table-miss entry: priority=0 actions=write_actions(group:4)");
    assertThat(running.wiring.takeSent()).isEmpty();
    assertThat(RunningSwitch.flows(peer))
        .isNotEmpty()
        .allMatch(flow -> flow.getPacketCount().getValue() == 0);
    assertThat(running.metric("lookups") + running.metric("bloomgate_switch_drops")).isZero();

    assertThat(running.route(1, "ip,ipv4_dst=10.0.0.2")).as("the meter is full").containsExactly(2);
    double spent =
        running.client().reports().stream()
            .mapToDouble(table -> table.energy().total() - table.energy().updates())
            .sum();
    assertThat(steps.stream().mapToDouble(step -> step.energy().total()).sum())
        .isCloseTo(spent, within(1e-9));
  }

  @Test
  void aCapturedFrameTracesLikeItsDescription() throws IOException {
    peer.tell(flow("tcp").apply("push_mpls:0x8847,output:2"));
    assertThat(running.client().trace(Trace.request(1, frame(WEB)))).isEqualTo(trace(WEB));
    assertThat(trace("arp").getLast().kind()).isEqualTo(Trace.Kind.DROP);
  }

  @Test
  void aDescribedFrameHasTheFieldsOfItsDescription() {
    Random random = new Random(3);
    Frame frame = new Frame();
    for (int i = 0; i < 2_000; i++) {
      long[] key = PacketParser.keyOf(SamplePacket.any(random).bytes(), 5);
      Field.IPV6_EXTHDR.set(key, 0);
      DescribedFrames.load(RuleText.formatPacket(key), frame);
      assertThat(RuleText.formatPacket(frame.key())).isEqualTo(RuleText.formatPacket(key));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tsa-bf", "gate", "steer"})
  void theAuditFindsAFlippedBitRepairsItAndCountsIt(String filter) throws IOException {
    restart(new RunningSwitch(2_000, filter, RunningSwitch.control(List.of(), PuntLimits.DEFAULT)));
    for (int i = 0; i < 16; i++) {
      peer.tell(flow("ip,ipv4_dst=10.%d.0.0/24".formatted(i)).apply("output:2"));
    }
    running.advance(3);
    running.advance(3);
    assertThat(running.metric("filter_repairs")).isZero();

    peer.askRaw(Messages.extension(LocalRequests.BREAK_FILTER, new byte[1]));
    assertThat(delivered()).isLessThan(16);
    // A change hides the fault from the comparison of digests, so the entries must reveal it.
    peer.tell(flow("").priority(0));
    for (int round = 0; round < 1_000 && running.metric("filter_repairs") == 0; round++) {
      running.advance(3);
      peer.ask();
    }
    assertThat(delivered()).isEqualTo(16);

    running.advance(3);
    peer.askRaw(Messages.extension(LocalRequests.BREAK_FILTER, new byte[1]));
    running.advance(3);
    assertThat(delivered()).isEqualTo(16);
    TableReport report = running.client().reports().getFirst();
    assertThat(report.engineCounters()).containsEntry(FlowTable.REPAIRS, 2L);
    assertThat(running.log).anyMatch(line -> line.contains("its memory changed"));
  }

  private int delivered() {
    int delivered = 0;
    for (int i = 0; i < 16; i++) {
      delivered += running.route(1, "ip,ipv4_dst=10.%d.0.0".formatted(i)).size();
    }
    return delivered;
  }
}
