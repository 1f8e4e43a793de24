package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.SimulatedNetwork.Delivery;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A ring of four switches, joined by ports 3 and 4. Host N is at port 1 of switch N. */
class ForwardingTest {
  private static final int RING = 4;

  private final SimulatedNetwork network = new SimulatedNetwork();

  @BeforeEach
  void layCables() {
    for (long id = 1; id <= RING; id++) {
      network.cable(id, 3, id % RING + 1, 4);
    }
  }

  @Test
  void aBroadcastSentBeforeDiscoveryEndsReachesEachHostOnce() {
    connectAll();
    network.pass(0);
    network.inject(1, 1, Frames.arp(1, Frames.BROADCAST));
    assertThat(ports(network.pass(1_000))).hasSize(2 * RING - 1).doesNotHaveDuplicates();
  }

  @Test
  void aSwitchThatConnectsLateTurnsEdgesIntoLinks() {
    for (long id = 1; id < RING; id++) {
      network.connect(id, 100);
    }
    network.pass(1_000);
    assertThat(network.status(1).edgePorts()).containsExactly(1, 2, 4);
    network.connect(RING, 100);
    network.inject(1, 1, Frames.arp(1, Frames.BROADCAST));
    assertThat(ports(network.pass(1_000))).doesNotHaveDuplicates();
    assertThat(network.status(1).edgePorts()).containsExactly(1, 2);
  }

  @Test
  void aLoopThatDiscoveryMissesStillDoesNotStorm() {
    network.losesProbes = true;
    connectAll();
    network.pass(1_000);
    List<Delivery> got = network.send(1, 1, Frames.arp(1, Frames.BROADCAST));
    assertThat(ports(got)).isNotEmpty().doesNotHaveDuplicates();
  }

  @Test
  void aRewrittenBroadcastDoesNotCircleALoopThatDiscoveryMisses() {
    network.losesProbes = true;
    network.cable(9, 3, 9, 4);
    network.connect(9, 100);
    List<Action> actions = RuleText.parseActions("set_field:02:00:00:00:00:07->eth_src,forward");
    network.controller.policyChanged(new Policy(List.of(), actions), 1);
    network.pass(1_000);

    assertThat(ports(network.send(9, 1, Frames.udp(1, Frames.BROADCAST, 7))))
        .containsExactly(new SwitchPort(9, 2));
  }

  @Test
  void aStalledControllerTakesNoLinkForAnEdge() {
    network.losesProbes = true;
    connectAll();
    network.pass(0);

    // The probes may be waiting behind whatever held the controller up.
    network.controller.tick(60_000);

    assertThat(network.status(1).edgePorts()).isEmpty();
  }

  @Test
  void aSilentLinkIsBlockedUntilItAnswersAgain() {
    startWithKnownHosts();
    network.losesProbes = true;
    network.pass((Topology.PROBES_BEFORE_EXPIRY + 2) * Discovery.PROBE_EVERY_MILLIS);
    assertThat(network.status(1).links()).isEmpty();
    assertThat(network.status(1).edgePorts()).containsExactly(1, 2);
    network.losesProbes = false;
    network.pass(2 * Discovery.PROBE_EVERY_MILLIS);
    assertThat(ports(network.send(1, 1, Frames.udp(1, 3, 7)))).containsExactly(host(3));
  }

  @Test
  void theSecondPacketOfAFlowIsNotPunted() {
    startWithKnownHosts();
    assertThat(ports(network.send(1, 1, Frames.udp(1, 3, 7)))).containsExactly(host(3));
    long punts = punts();
    assertThat(ports(network.send(1, 1, Frames.udp(1, 3, 8)))).containsExactly(host(3));
    assertThat(punts()).isEqualTo(punts);
  }

  @Test
  void trafficTakesTheOtherWayRoundWhenALinkGoesDown() {
    startWithKnownHosts();
    network.send(1, 1, Frames.udp(1, 2, 7));
    assertThat(network.status(3).installs()).isZero();
    network.cables.remove(new SwitchPort(1, 3));
    network.controller.portChanged(1, 3, false);
    network.pass(Controller.TICK_MILLIS);
    assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 7)))).containsExactly(host(2));
    assertThat(network.status(3).installs()).isOne();
  }

  @Test
  void entriesFollowAHostThatMoves() {
    startWithKnownHosts();
    network.send(1, 1, Frames.udp(1, 2, 7));
    network.send(4, 2, Frames.arp(2, 1));
    network.pass(Controller.TICK_MILLIS);
    assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 7))))
        .containsExactly(new SwitchPort(4, 2));
  }

  @Test
  void anUnknownDestinationIsFloodedAndNotCached() {
    startWithKnownHosts();
    assertThat(network.send(1, 1, Frames.udp(1, 99, 7))).hasSize(2 * RING - 1);
    assertThat(network.controller.cachedFlows(1)).isEmpty();
  }

  @Test
  void aBroadcastStaysWithinTheSwitchesThatLinksJoin() {
    startWithKnownHosts();
    network.connect(9, 100);
    network.pass(1_000);
    assertThat(ports(network.send(9, 1, Frames.arp(9, Frames.BROADCAST))))
        .extracting(SwitchPort::switchId)
        .containsExactly(9L, 9L, 9L);
  }

  @Test
  void aHostCannotPoseAsASwitch() {
    startWithKnownHosts();
    byte[] probe = network.probesSeenByHosts.get(host(1));
    network.send(1, 1, probe);
    for (int at = 0; at < probe.length; at++) {
      byte[] forged = probe.clone();
      forged[at] ^= 3;
      network.send(1, 1, forged);
    }
    assertThat(network.status(1).edgePorts()).containsExactly(1, 2);
  }

  private void connectAll() {
    for (long id = 1; id <= RING; id++) {
      network.connect(id, 100);
    }
  }

  private void startWithKnownHosts() {
    connectAll();
    network.pass(1_000);
    for (long id = 1; id <= RING; id++) {
      network.send(id, 1, Frames.arp(id, Frames.BROADCAST));
    }
  }

  private long punts() {
    return network.controller.status().stream().mapToLong(SwitchStatus::punts).sum();
  }

  private static SwitchPort host(long number) {
    return new SwitchPort(number, 1);
  }

  private static List<SwitchPort> ports(List<Delivery> deliveries) {
    return deliveries.stream().map(Delivery::port).toList();
  }
}
