package io.bloomgate.core;

import static io.bloomgate.core.SimulatedNetwork.ports;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Policy;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A ring of four switches, joined by ports 3 and 4. Host N is at port 1 of switch N. */
class AbsentControllerTest {
  private static final int RING = 4;
  private static final Policy POLICY =
      Policies.of(
          "set_field:02:00:00:00:00:09->eth_src,forward",
          "in_port=4 -> drop",
          "udp,udp_dst=445 -> drop");

  private final SimulatedNetwork network = new SimulatedNetwork();

  @Test
  void hostsFindAndReachEachOtherWithNoController() {
    start(4);
    network.stopController();
    network.pass(2 * Hosts.AGE_MILLIS);

    assertThat(ports(network.send(1, 1, Frames.arp(1, Frames.BROADCAST))))
        .hasSize(2 * RING - 1)
        .doesNotHaveDuplicates();
    assertThat(ports(network.send(3, 1, Frames.arp(3, 1)))).containsExactly(new SwitchPort(1, 1));
    assertThat(network.send(1, 1, Frames.icmpv6(1, 0x3333ff000003L, 135))).hasSize(2 * RING - 1);
    assertThat(lostIn(500)).isZero();
  }

  @Test
  void linksThatFlapAndANewCableCauseNoStorm() {
    start(4);
    network.stopController();
    network.cable(1, 5, 3, 5);
    network.cable(2, 5, 4, 2);
    List.of(1L, 2L, 3L).forEach(id -> network.setPort(id, 5, true));
    Random random = new Random(1);

    for (int round = 0; round < 50; round++) {
      network.setPort(1 + random.nextInt(RING), 3 + random.nextInt(2), random.nextBoolean());
      assertThat(ports(network.send(1, 1, Frames.arp(1, Frames.BROADCAST))))
          .doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @CsvSource({"4, 0", "4, 4000", "1, 0", "1, 2000"})
  void aRestartedControllerLosesNoCachedPacket(int tables, long millisBetweenSwitches) {
    start(tables);
    network.stopController();
    network.startController(POLICY);

    long lost = 0;
    for (long id : List.of(2L, 1L, 4L, 3L)) {
      network.at(id).connect();
      lost += lostIn(millisBetweenSwitches);
    }

    assertThat(lost + lostIn(20_000)).isZero();
    assertThat(network.controller.status())
        .hasSize(RING)
        .allMatch(
            status ->
                status.healthy()
                    && status.policyVersion() == 1
                    && status.repairs() == 0
                    && status.links().size() == 2);
  }

  @Test
  void itAdoptsAllThatIsRightAndChangesNothing() {
    start(4);
    List<Flow> cached = network.controller.cachedFlows(1);
    List<List<Flow>> delivery = List.of(network.at(1).flows(1), network.at(1).flows(2));
    network.stopController();
    network.startController(POLICY);
    network.switches.values().forEach(device -> device.changes = 0);

    network.switches.values().forEach(SimulatedSwitch::connect);

    assertThat(lostIn(3_000)).isZero();
    assertThat(network.punts()).isZero();
    assertThat(network.controller.cachedFlows(1))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(cached);
    assertThat(List.of(network.at(1).flows(1), network.at(1).flows(2))).isEqualTo(delivery);
    assertThat(network.switches.values())
        .as("the table-miss entry alone is sent again")
        .allMatch(device -> device.changes == 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void entriesOfAnotherPolicyAreGoneWhenTheVersionIsConfirmed(int tables) {
    start(tables);
    network.stopController();
    network.startController(Policies.of("drop"));

    network.at(1).connect();
    network.pass(0);

    assertThat(network.status(1).policyVersion()).isOne();
    assertThat(network.send(1, 1, Frames.udp(1, 3, 7))).isEmpty();
  }

  @Test
  void aLinkToASwitchThatNeverReturnsIsBlockedAndGoneRound() {
    start(4);
    network.at(2).hangUp();
    network.controller.switchDisconnected(2);
    network.switches.remove(2L);

    network.pass((Topology.PROBES_BEFORE_EXPIRY + 2) * Discovery.PROBE_EVERY_MILLIS);

    assertThat(network.status(1).edgePorts()).containsExactly(1, 2);
    assertThat(lostIn(500)).isZero();
    assertThat(network.send(1, 1, Frames.arp(1, Frames.BROADCAST))).hasSize(5);
  }

  private void start(int tables) {
    network.enforce(POLICY, 1);
    for (long id = 1; id <= RING; id++) {
      network.cable(id, 3, id % RING + 1, 4);
      network.add(id, 100).tableCount = tables;
      network.at(id).connect();
    }
    network.pass(1_000);
    for (long id = 1; id <= RING; id++) {
      network.send(id, 1, Frames.arp(id, Frames.BROADCAST));
    }
    assertThat(lostIn(500)).isZero();
  }

  /** Sends a packet across the ring at each tick. */
  private long lostIn(long millis) {
    long lost = 0;
    for (long left = millis; left > 0; left -= Controller.TICK_MILLIS) {
      network.inject(1, 1, Frames.udp(1, 3, 7));
      lost +=
          1
              - Collections.frequency(
                  ports(network.pass(Controller.TICK_MILLIS)), new SwitchPort(3, 1));
    }
    return lost;
  }
}
