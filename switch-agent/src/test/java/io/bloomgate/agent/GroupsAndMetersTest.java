package io.bloomgate.agent;

import static io.bloomgate.agent.RunningSwitch.flows;
import static io.bloomgate.agent.RunningSwitch.frame;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.ANY;
import static io.bloomgate.agent.rig.Messages.band;
import static io.bloomgate.agent.rig.Messages.bucket;
import static io.bloomgate.agent.rig.Messages.groupMod;
import static io.bloomgate.agent.rig.Messages.hex;
import static io.bloomgate.agent.rig.Messages.meterMod;
import static io.bloomgate.agent.rig.Messages.multipart;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.rig.MemoryWiring.Sent;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFFlowRemovedReason;
import org.projectfloodlight.openflow.protocol.OFGroupStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterStats;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;

class GroupsAndMetersTest extends SwitchTest {
  private static final int ADD = 0;
  private static final int MODIFY = 1;
  private static final int DELETE = 2;
  private static final int ALL = 0;
  private static final int SELECT = 1;
  private static final int INDIRECT = 2;
  private static final int FAILOVER = 3;
  private static final int DROP = 1;
  private static final int REMARK = 2;

  @Test
  void eachBucketEditsItsOwnCopy() {
    peer.tell(
        groupMod(ADD, INDIRECT, 1, bucket("output:3")),
        groupMod(ADD, ALL, 2, bucket("output:2,set_field:81->tcp_dst"), bucket("group:1,output:2")),
        flow("").apply("group:2,output:4").bytes());
    List<Sent> sent = running.wiring.receive(1, frame(WEB));
    assertThat(sent).extracting(Sent::port).containsExactly(2, 3, 4);
    assertThat(sent)
        .extracting(Sent::frame)
        .containsExactly(frame(WEB.replace("=80", "=81")), frame(WEB), frame(WEB));
    List<OFGroupStatsEntry> groups =
        peer.ask(OFGroupStatsReply.class, multipart(6, hex("fffffffc 00000000"))).getEntries();
    assertThat(groups).extracting(OFGroupStatsEntry::getRefCount).containsExactly(1L, 1L);
    assertThat(groups.getLast().getBucketStats())
        .extracting(bucket -> bucket.getPacketCount().getValue())
        .containsExactly(1L, 1L);
  }

  @Test
  void aGroupInTheActionSetOverridesItsOutputAndFollowsItsChanges() {
    peer.tell(
        groupMod(ADD, INDIRECT, 1, bucket("output:3")), flow("").write("group:1,output:2").bytes());
    assertThat(running.route(1, WEB)).containsExactly(3);
    peer.tell(groupMod(MODIFY, ALL, 1, bucket("output:4")));
    assertThat(running.route(1, WEB)).containsExactly(4);
  }

  @Test
  void selectSharesFlowsByWeightAndMovesOnlyThoseOfADeadBucket() {
    peer.tell(
        groupMod(
            ADD,
            SELECT,
            1,
            bucket(1, 2, ANY, "output:2"),
            bucket(2, 3, ANY, "output:3"),
            bucket(3, 4, ANY, "output:4")),
        flow("").apply("group:1").bytes());
    List<Integer> before = spread();
    for (int port = 2; port <= 4; port++) {
      assertThat(Collections.frequency(before, port)).isBetween(450 * (port - 1), 550 * (port - 1));
    }
    running.setLink(3, false);
    List<Integer> after = spread();
    assertThat(after).doesNotContain(3);
    assertThat(IntStream.range(0, before.size()))
        .allMatch(i -> before.get(i) == 3 || before.get(i).equals(after.get(i)));
  }

  private List<Integer> spread() {
    return IntStream.range(0, 3_000)
        .mapToObj(i -> running.route(1, "udp,udp_src=" + i).getFirst())
        .toList();
  }

  @Test
  void failoverTakesTheFirstBucketWhosePortOrGroupLives() {
    peer.tell(
        groupMod(ADD, FAILOVER, 1, bucket(0, 3, ANY, "output:3")),
        groupMod(
            ADD,
            FAILOVER,
            2,
            bucket(0, 2, ANY, "output:2"),
            bucket(0, ANY, 1, "group:1"),
            bucket(0, 4, ANY, "output:4")),
        flow("").apply("group:2").bytes());
    for (int port = 2; port <= 4; port++) {
      assertThat(running.route(1, WEB)).containsExactly(port);
      running.setLink(port, false);
    }
    assertThat(running.route(1, WEB)).isEmpty();
    assertThat(running.drops("no_bucket")).isEqualTo(1);
    running.setLink(2, true);
    assertThat(running.route(1, WEB)).containsExactly(2);
  }

  @Test
  void aBucketThatWatchesAPortAndAGroupLivesWhileEitherDoes() {
    peer.tell(
        groupMod(ADD, FAILOVER, 1, bucket(0, 3, ANY, "output:3")),
        groupMod(ADD, FAILOVER, 2, bucket(0, 2, 1, "output:4")),
        flow("").apply("group:2").bytes());
    running.setLink(2, false);
    assertThat(running.route(1, WEB)).containsExactly(4);
    running.setLink(3, false);
    assertThat(running.route(1, WEB)).isEmpty();
    running.setLink(2, true);
    assertThat(running.route(1, WEB)).containsExactly(4);
  }

  @Test
  void groupsThatDoubleAtEachLevelCostBoundedWork() {
    peer.tell(groupMod(ADD, ALL, 0, bucket("output:2")));
    for (int id = 1; id <= 30; id++) {
      peer.tell(groupMod(ADD, ALL, id, bucket("group:" + (id - 1)), bucket("group:" + (id - 1))));
    }
    peer.tell(flow("").apply("group:30"));
    assertThat(running.route(1, WEB)).hasSizeBetween(1, 4_096);
    assertThat(running.drops("too_many_groups")).isPositive();
  }

  @Test
  void aDeletedGroupOrMeterTakesItsFlowsAndANewOneIsNotMistakenForIt() {
    byte[] viaGroup = flow("tcp").flags(FlowMod.SEND_REMOVED).apply("group:1").bytes();
    peer.tell(groupMod(ADD, ALL, 1, bucket("output:2")), viaGroup);
    peer.tell(meterMod(ADD, 1, 1), flow("udp").meter(1).bytes(), flow("arp").bytes());
    assertThat(
            peer.ask(OFFlowRemoved.class, groupMod(DELETE, ALL, GroupMod.ALL_GROUPS)).getReason())
        .isEqualTo(OFFlowRemovedReason.GROUP_DELETE);
    assertThat(peer.errorFor(viaGroup)).isEqualTo("2/9");
    peer.tell(meterMod(DELETE, 0, MeterMod.ALL_METERS));
    assertThat(flows(peer)).hasSize(1);
    peer.tell(groupMod(ADD, ALL, 1, bucket("output:3")), viaGroup);
    assertThat(running.route(1, WEB)).containsExactly(3);
  }

  private int passed(int offered, byte[] frame) {
    return IntStream.range(0, offered).map(i -> running.wiring.receive(1, frame).size()).sum();
  }

  @Test
  void aMeterPassesItsBurstAndThenItsRate() {
    peer.tell(
        meterMod(ADD, MeterMod.PACKETS | MeterMod.BURST, 1, band(DROP, 100, 30, 0)),
        flow("").meter(1).apply("output:2").bytes());
    assertThat(passed(50, frame(WEB))).isEqualTo(30);
    running.advance(0.1);
    assertThat(passed(50, frame(WEB))).isEqualTo(10);
    OFMeterStats meter =
        peer.ask(OFMeterStatsReply.class, multipart(9, hex("00000001 00000000")))
            .getEntries()
            .getFirst();
    assertThat(meter.getFlowCount()).isEqualTo(1);
    assertThat(meter.getPacketInCount().getValue()).isEqualTo(100);
    assertThat(meter.getBandStats().getFirst().getPacketBandCount().getValue()).isEqualTo(60);
  }

  @Test
  void aFrameLargerThanTheBurstStillPassesAtTheRate() {
    peer.tell(
        meterMod(ADD, MeterMod.KILOBITS | MeterMod.BURST, 1, band(DROP, 80, 1, 0)),
        flow("").meter(1).apply("output:2").bytes());
    byte[] eightyKilobits = Arrays.copyOf(frame(WEB), 10_000);
    int total = 0;
    for (int step = 0; step < 20; step++) {
      total += passed(3, eightyKilobits);
      running.advance(0.25);
    }
    assertThat(total).isEqualTo(5);
  }

  @Test
  void theHighestBandExceededApplies() {
    peer.tell(
        meterMod(
            ADD,
            MeterMod.PACKETS | MeterMod.BURST,
            1,
            band(DROP, 30, 3, 0),
            band(REMARK, 10, 1, 5)),
        flow("").meter(1).apply("output:2").bytes());
    assertThat(
            Arrays.asList(18, 18, 46, 18).stream()
                .flatMap(dscp -> running.wiring.receive(1, frame("ip,ip_dscp=" + dscp)).stream()))
        .extracting(sent -> (sent.frame()[15] & 0xff) >> 2)
        .as("within the rate, AF21 to AF23, EF has no precedence, dropped")
        .containsExactly(18, 22, 46);
  }
}
