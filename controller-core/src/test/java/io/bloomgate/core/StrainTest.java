package io.bloomgate.core;

import static io.bloomgate.core.SimulatedNetwork.ports;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.classify.Entry;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stock switches that are full, slow, stuck or handed over. Host N is at port N of switch 1. */
class StrainTest {
  private static final Policy GUARDED =
      Policies.of("drop", "udp,udp_dst=445 -> drop", "pin ip -> forward");

  private final SimulatedNetwork network = new SimulatedNetwork();

  @Test
  void hostsThatSendOnlyToEachOtherAreLearnt() {
    start(1, 100, Policy.OPEN);
    network.send(1, 3, Frames.udp(3, 4, 7));

    network.send(1, 1, Frames.udp(1, 2, 7));

    assertThat(ports(network.send(1, 2, Frames.udp(2, 1, 7)))).containsExactly(at(1));
    assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 7)))).containsExactly(at(2));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void pinsChangeSafelyInATableThatTurnsOutToBeFull(int seed) {
    SimulatedSwitch device = start(1, 40, aboveDestinations("pin ip,ipv4_dst=8.8.8.8 -> drop"));
    for (int address = 1; device.tables.getFirst().occupancy() < 40; address++) {
      network.send(1, 1, Frames.udp(1, 2, address));
    }
    device.reordering = new Random(seed);
    watchFor445(device);

    network.enforce(
        aboveDestinations(
            "udp,udp_dst=445,ipv4_dst=9.9.9.9 -> drop", "pin ip,ipv4_dst=9.9.9.9 -> forward"),
        2);
    network.pass(2_000);

    assertThat(network.status(1)).matches(s -> s.healthy() && s.policyVersion() == 2);
    long punts = network.punts();
    network.send(1, 1, Frames.of(1, Frames.BROADCAST, "tcp,ipv4_dst=9.9.9.9"));
    assertThat(network.punts()).isEqualTo(punts);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void pinsGoBeforeTheirGuardsWhenNewPortsTakeTheLastRows(int seed) {
    Policy policy = Policies.of("drop", "udp,udp_dst=2-1000 -> drop", "pin ip -> forward");
    SimulatedSwitch device = start(2, 100, policy);
    int rows = device.tables.getFirst().occupancy() + 2;
    network.controller.settingsChanged(id -> settings(true, false, OptionalInt.of(rows)));
    network.pass(1_000);
    device.reordering = new Random(seed);
    watchFor445(device);

    List.of(5, 6).forEach(port -> network.setPort(2, port, true));
    network.pass(100);
    assertThat(network.status(2).lastRefusal()).startsWith("the pinned rules");

    // The ports turn out to be edges, which need no rows, so the pins fit again.
    network.pass(2_000);
    assertThat(network.status(2).lastRefusal()).isEmpty();
    assertThat(network.status(2).healthy()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aSwitchThatIsHandedBackMidwayLetsNothingByAndKeepsNothing(int seed) {
    SimulatedSwitch device = start(1, 300, Policies.byDestination(200));
    IntStream.rangeClosed(1, 200).forEach(n -> network.send(1, 1, Frames.udp(1, 2, n)));
    device.reordering = new Random(seed);
    watchFor445(device);

    network.enforce(Policies.of("drop"), 2);
    network.controller.settingsChanged(id -> settings(false, false, OptionalInt.empty()));
    network.pass(1_000);
    assertThat(device.tables).allMatch(table -> table.entries().isEmpty());

    network.enforce(GUARDED, 3);
    network.controller.settingsChanged(id -> SwitchSettings.DEFAULT);
    network.pass(1_000);
    network.controller.settingsChanged(id -> settings(false, false, OptionalInt.empty()));
    network.pass(1_000);
    assertThat(device.tables).allMatch(table -> table.entries().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1_000})
  void hostsThatComeAndMoveDoNotKeepAPolicyFromASlowSwitch(int hosts) {
    SimulatedSwitch device = start(1, 100, Policy.OPEN);
    device.changesPerTick = 5;
    for (int n = 0; n < 1_000; n++) {
      network.send(1, 1 + n % 2, Frames.arp(100 + n % hosts, Frames.BROADCAST));
      network.pass(n % 50 == 0 ? Controller.TICK_MILLIS : 0);
    }

    network.enforce(GUARDED, 2);
    network.pass(4_000);

    assertThat(network.status(1).policyVersion()).isEqualTo(2);
    device.changesPerTick = Integer.MAX_VALUE;
    network.pass(2_000);
    network.send(1, 2, Frames.arp(100, Frames.BROADCAST));
    assertThat(device.flows(2)).hasSize(hosts + 2);
    assertThat(network.status(1)).matches(s -> s.healthy() && s.repairs() == 0);
  }

  @Test
  void aSwitchThatIsHandedBackStopsDroppingFragments() {
    SimulatedSwitch device = start(1, 100, GUARDED);
    device.takesNiciraMode = false;
    device.fragments = SwitchChannel.Fragments.NORMAL;
    device.connect();
    network.pass(1_000);
    assertThat(device.fragments).isEqualTo(SwitchChannel.Fragments.DROP);

    network.controller.settingsChanged(id -> settings(false, false, OptionalInt.empty()));
    network.pass(0);

    assertThat(device.fragments).isEqualTo(SwitchChannel.Fragments.NORMAL);
  }

  @Test
  void aStuckSwitchLeavesRoomForOthersPacketsToBeHeld() {
    start(1, 100, Policy.OPEN);
    SimulatedSwitch stuck = start(2, 100, Policy.OPEN);
    stuck.changesPerTick = 0;
    network.setPort(2, 5, true);
    network.pass(100);
    IntStream.range(0, 5_000).forEach(n -> network.inject(2, 5, Frames.udp(8, 9, n)));

    network.setPort(1, 5, true);
    network.inject(1, 5, Frames.udp(5, Frames.BROADCAST, 7));

    assertThat(ports(network.pass(1_000))).containsExactly(at(1), at(2), at(3), at(4));
  }

  @Test
  void aSearchDoesNotCircleThroughAnotherApplicationsBridge() {
    network.cable(1, 3, 2, 3);
    network.cable(1, 4, 2, 4);
    network.controller.settingsChanged(id -> settings(true, id == 2, OptionalInt.empty()));
    start(1, 100, Policy.OPEN);
    List<Action> flood = IntStream.rangeClosed(1, 4).<Action>mapToObj(Action.Output::to).toList();
    start(2, 100, Policy.OPEN)
        .tables
        .get(1)
        .add(new Entry(new Flow(Match.ANY, 5, 0, Instructions.applying(flood))));

    assertThat(ports(network.send(1, 1, Frames.udp(1, 99, 7))))
        .containsExactlyInAnyOrder(at(2), new SwitchPort(2, 1), new SwitchPort(2, 2));
  }

  private void watchFor445(SimulatedSwitch device) {
    long[] denied = RuleText.parsePacket("in_port=1,udp,udp_dst=445,ipv4_dst=9.9.9.9");
    network.afterEachChange =
        () -> {
          Entry entry = device.tables.getFirst().search(denied);
          assertThat(entry == null || entry.flow().instructions().gotoTable() < 0)
              .as("port 445 stays shut")
              .isTrue();
        };
  }

  private SimulatedSwitch start(long id, int rows, Policy policy) {
    SimulatedSwitch device = network.add(id, rows);
    device.hasExtension = false;
    network.enforce(policy, 1);
    device.connect();
    network.pass(1_500);
    return device;
  }

  private static Policy aboveDestinations(String... lines) {
    Stream<String> destinations = Policies.byDestination(40).rules().stream().map(Rule::name);
    return Policies.of(
        "drop", Stream.concat(Stream.of(lines), destinations).toArray(String[]::new));
  }

  private static SwitchSettings settings(boolean managed, boolean external, OptionalInt capacity) {
    return new SwitchSettings(managed, external, capacity, Eviction.FREQUENCY, TableChoice.NONE);
  }

  private static SwitchPort at(int port) {
    return new SwitchPort(1, port);
  }
}
