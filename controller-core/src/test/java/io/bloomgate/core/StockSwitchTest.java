package io.bloomgate.core;

import static io.bloomgate.core.SimulatedNetwork.ports;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.classify.Entry;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One switch that is not ours. The sender is at port 1, and the receiver at port 2. */
class StockSwitchTest {
  private final SimulatedNetwork network = new SimulatedNetwork();
  private SimulatedSwitch device = add(10_000);
  private long version;

  @ParameterizedTest
  @CsvSource({
    "501, 0, 500",
    "50001, 0, 50000",
    "0, 0, 2000",
    "1000000, 0, 100000",
    "1000000, 300, 300",
    "201, 300, 200"
  })
  void theCapacityComesFromTheSwitchAndTheSetting(int advertised, int setting, int expected) {
    device.advertisedSize = advertised;
    OptionalInt asked = setting == 0 ? OptionalInt.empty() : OptionalInt.of(setting);
    network.controller.settingsChanged(
        id -> new SwitchSettings(true, false, asked, Eviction.FREQUENCY, TableChoice.NONE));
    start(Policy.OPEN);

    assertThat(network.status(1).capacity()).isEqualTo(expected);
  }

  @Test
  void aFullTableTeachesItsSizeAndIsThenEvictedFrom() {
    device = add(500);
    start(Policies.byDestination(900));

    for (int round = 0; round < 6; round++) {
      IntStream.rangeClosed(round < 1 ? 1 : 501, 900)
          .forEach(address -> assertThat(sendTo(address)).hasSize(1));
      network.pass(1_000);
    }

    SwitchStatus status = network.status(1);
    assertThat(status.capacity()).isEqualTo(500);
    assertThat(status.refusals()).isOne();
    assertThat(status.evictions()).isGreaterThan(300);
    assertThat(status.healthy()).isTrue();
    assertThat(status.repairs()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aTableThatIsEmptiedBehindItsBackIsRepaired(int table) {
    start(Policy.OPEN);
    sendTo(1);
    List<Flow> before = device.flows(table);
    List.copyOf(device.tables.get(table).entries()).forEach(device.tables.get(table)::remove);

    network.pass(2_000);

    assertThat(sendTo(1)).hasSize(1);
    assertThat(device.flows(table)).containsExactlyInAnyOrderElementsOf(before);
    assertThat(network.status(1)).matches(status -> status.healthy() && status.repairs() == 1);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, Long.MIN_VALUE, Long.MIN_VALUE + 5, SimulatedNetwork.UNREADABLE})
  void aTakeoverDeletesAndLogsEveryForeignFlow(long cookie) {
    Flow permit =
        new Flow(
            RuleText.parseMatch("ip"),
            65_535,
            cookie,
            Instructions.applying(List.of(Action.Output.to(2))));
    List.of(0, 3).forEach(table -> device.tables.get(table).add(new Entry(permit)));

    start(Policies.of("drop"));

    assertThat(sendTo(1)).isEmpty();
    assertThat(device.flows(3)).isEmpty();
    assertThat(device.log)
        .singleElement()
        .asString()
        .contains("deleting 2 flows", "table=3", "priority=65535,ip actions=output:2");
  }

  @Test
  void aSwitchThatStopsAnsweringIsNotHealthy() {
    start(Policy.OPEN);
    assertThat(network.status(1).healthy()).isTrue();

    device.hangUp();
    network.pass(7_000);

    assertThat(network.status(1).healthy()).isFalse();
  }

  /** Whatever order the switch takes, a packet that both policies deny never gets through. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void reorderingBetweenBarriersOpensNothingAndLosesNoEntry(int seed) {
    device = add(40);
    device.advertisedSize = 41;
    device.reordering = new Random(seed);
    Policy one =
        Policies.of(
            "drop", "udp,udp_dst=445 -> drop", "udp,udp_dst=1-444 -> forward", "pin ip -> forward");
    Policy other =
        Policies.of(
            "drop", "pin tcp -> forward", "pin udp,udp_dst=400-511 -> drop", "pin udp -> forward");
    start(one);
    long[] denied = RuleText.parsePacket("in_port=1,udp,udp_dst=445");
    network.afterEachChange =
        () -> {
          Entry entry = device.tables.getFirst().search(denied);
          assertThat(entry == null || entry.flow().instructions().gotoTable() < 0).isTrue();
        };
    Random random = new Random(seed);

    for (int round = 0; round < 40; round++) {
      network.enforce(round % 2 == 0 ? other : one, ++version);
      for (int i = 0; i < 30; i++) {
        network.inject(1, 1, Frames.of(1, 2, "udp,udp_dst=" + random.nextInt(600)));
      }
      network.pass(100 * random.nextInt(4));
    }
    network.pass(2_000);

    assertThat(network.status(1))
        .matches(status -> status.healthy() && status.repairs() + status.refusals() == 0);
  }

  @Test
  void aSlowSwitchIsSentNoMoreThanItConfirms() {
    device.changesPerTick = 5;
    start(Policies.byDestination(3_000));
    long arrived = 0;

    for (int address = 1; address <= 3_000; address++) {
      network.inject(1, 1, Frames.udp(1, 2, address));
      arrived += address % 30 == 0 ? network.pass(Controller.TICK_MILLIS).size() : 0;
    }

    assertThat(arrived + network.pass(500).size()).isEqualTo(3_000);
    assertThat(device.longestBacklog).isLessThan(50);
    assertThat(network.status(1).installs()).isBetween(400L, 600L);
  }

  @Test
  void aSwitchWithNoPortMasksCachesWholePorts() {
    device.refusesPortMasks = true;
    start(Policies.of("forward", "pin udp,udp_dst=1000-1999 -> drop"));
    for (int port : List.of(999, 1000, 1999, 2000)) {
      assertThat(network.send(1, 1, Frames.of(1, 2, "udp,udp_dst=" + port)))
          .hasSize(port / 1000 == 1 ? 0 : 1);
    }
    long punts = network.punts();

    assertThat(network.send(1, 1, Frames.of(1, 2, "udp,udp_dst=1999"))).isEmpty();
    assertThat(network.send(1, 1, Frames.of(1, 2, "udp,udp_dst=2000"))).hasSize(1);
    assertThat(network.punts()).isEqualTo(punts);
  }

  @Test
  void aSwitchThatCannotMatchAFirstFragmentDropsThemWhileThePolicyLooksAtPorts() {
    device.takesNiciraMode = false;
    start(Policies.of("forward", "udp,udp_dst=445 -> drop"));
    byte[] fragment = Frames.of(1, 2, "udp,ip_frag=first,udp_src=9,udp_dst=445");
    assertThat(network.send(1, 1, Frames.of(1, 2, "udp,udp_dst=1"))).hasSize(1);

    assertThat(network.send(1, 1, fragment)).isEmpty();
    assertThat(network.status(1).lastRefusal()).startsWith("IP fragments");

    network.enforce(Policy.OPEN, ++version);
    network.pass(0);
    assertThat(network.send(1, 1, fragment)).hasSize(1);
  }

  @Test
  void aFirstFragmentThatHidesItsPortsMeetsNoWideEntry() {
    start(Policy.OPEN);
    sendTo(1);

    assertThat(network.send(1, 1, Frames.of(1, 2, "udp,ip_frag=first"))).isEmpty();
  }

  @Test
  void laterIpv6FragmentsAreCachedOnlyWithoutTheirProtocol() {
    start(Policies.of("forward", "udp6,ipv6_dst=::9 -> drop"));

    assertThat(network.send(1, 1, Frames.of(1, 2, "udp6,ip_frag=later,ipv6_dst=::9"))).isEmpty();
    assertThat(network.controller.cachedFlows(1)).isEmpty();

    network.enforce(Policy.OPEN, ++version);
    assertThat(network.send(1, 1, Frames.of(1, 2, "udp6,ip_frag=later"))).hasSize(1);
    assertThat(network.controller.cachedFlows(1))
        .extracting(Flow::match)
        .containsExactly(RuleText.parseMatch("ipv6,ip_frag=later"));
  }

  @Test
  void withExternalDeliveryForwardMeansTheNextTableWhichIsLeftAlone() {
    Flow theirs = new Flow(Match.ANY, 5, 77, Instructions.applying(List.of(Action.Output.to(3))));
    device.tables.get(1).add(new Entry(theirs));
    network.controller.settingsChanged(
        id ->
            new SwitchSettings(
                true, true, OptionalInt.empty(), Eviction.FREQUENCY, TableChoice.NONE));
    start(Policies.of("set_field:02:00:00:00:00:09->eth_src,forward", "udp,udp_dst=445 -> drop"));

    for (int packet = 0; packet < 3; packet++) {
      assertThat(ports(sendTo(1))).containsExactly(new SwitchPort(1, 3));
      assertThat(network.send(1, 1, Frames.of(1, 2, "udp,udp_dst=445"))).isEmpty();
    }

    assertThat(network.punts()).isEqualTo(2);
    assertThat(device.flows(1)).containsExactly(theirs);
    assertThat(device.flows(2)).isEmpty();
    assertThat(device.meters).isEmpty();
  }

  @Test
  void aPacketWhoseEntryIsRefusedDoesNotCircle() {
    network.controller.settingsChanged(
        id ->
            new SwitchSettings(
                true, true, OptionalInt.empty(), Eviction.FREQUENCY, TableChoice.NONE));
    start(Policy.OPEN);
    device.refusesEntries = true;

    assertThat(sendTo(1)).isEmpty();
    assertThat(network.punts()).isEqualTo(2);
  }

  @Test
  void anUnmanagedSwitchIsSentNothingAndOneThatIsHandedBackIsCleared() {
    Flow theirs = new Flow(Match.ANY, 5, 77, Instructions.applying(List.of(Action.Output.to(3))));
    device.tables.getFirst().add(new Entry(theirs));
    SwitchSettings unmanaged =
        new SwitchSettings(false, false, OptionalInt.empty(), Eviction.FREQUENCY, TableChoice.NONE);
    network.controller.settingsChanged(id -> unmanaged);
    start(Policies.of("drop"));
    assertThat(ports(sendTo(1))).containsExactly(new SwitchPort(1, 3));
    assertThat(device.changes).isZero();
    assertThat(network.probesSeenByHosts).isEmpty();

    network.controller.settingsChanged(id -> SwitchSettings.DEFAULT);
    network.pass(1_000);
    assertThat(sendTo(1)).isEmpty();

    network.controller.settingsChanged(id -> unmanaged);
    network.pass(1_000);
    assertThat(device.tables).allMatch(table -> table.entries().isEmpty());
  }

  @Test
  void oneSwitchsFailureIsReportedAndStopsNoOthersWork() {
    start(Policy.OPEN);
    network.connect(2, 100);
    network.pass(1_000);
    device.breaks = true;

    network.enforce(Policies.of("drop"), 9);
    network.pass(0);

    assertThat(device.failure).hasMessage("the session broke");
    assertThat(network.controller.status())
        .singleElement()
        .matches(status -> status.switchId() == 2 && status.policyVersion() == 9);
  }

  private SimulatedSwitch add(int rows) {
    SimulatedSwitch added = network.add(1, rows);
    added.hasExtension = false;
    return added;
  }

  private void start(Policy policy) {
    network.enforce(policy, ++version);
    device.connect();
    network.pass(1_500);
    network.send(1, 1, Frames.arp(1, Frames.BROADCAST));
    network.send(1, 2, Frames.arp(2, Frames.BROADCAST));
  }

  private List<SimulatedNetwork.Arrival> sendTo(int address) {
    return network.send(1, 1, Frames.udp(1, 2, address));
  }
}
