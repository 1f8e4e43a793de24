package io.bloomgate.core;

import static io.bloomgate.core.SimulatedNetwork.ports;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.SimulatedNetwork.Arrival;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A ring of four switches, joined by ports 3 and 4. Host N is at port 1 of switch N. */
@ParameterizedClass
@ValueSource(ints = {1, 4})
class ForwardingTest {
  private static final int RING = 4;

  private final SimulatedNetwork network = new SimulatedNetwork();

  /** A switch with one table gets combined entries. */
  @Parameter int tables;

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
      connect(id);
    }
    network.pass(1_000);
    assertThat(network.status(1).edgePorts()).containsExactly(1, 2, 4);
    connect(RING);
    network.inject(1, 1, Frames.arp(1, Frames.BROADCAST));
    assertThat(ports(network.pass(1_000))).doesNotHaveDuplicates();
    assertThat(network.status(1).edgePorts()).containsExactly(1, 2);
  }

  @Test
  void aLoopThroughOtherPeoplesBridgesDoesNotStorm() {
    network.cablesAreBridges = true;
    network.cable(9, 3, 9, 4);
    connect(9);
    network.pass(20_000);
    List<Arrival> got = network.send(9, 1, Frames.arp(1, Frames.BROADCAST));
    assertThat(ports(got)).isNotEmpty().doesNotHaveDuplicates();
  }

  @Test
  void aRewrittenBroadcastDoesNotCircleSuchALoop() {
    network.cablesAreBridges = true;
    network.cable(9, 3, 9, 4);
    connect(9);
    List<Action> actions = RuleText.parseActions("set_field:02:00:00:00:00:07->eth_src,forward");
    network.enforce(new Policy(List.of(), actions), 1);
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
    long punts = network.punts();
    assertThat(ports(network.send(1, 1, Frames.udp(1, 3, 8)))).containsExactly(host(3));
    assertThat(network.punts()).isEqualTo(punts);
  }

  @Test
  void trafficTakesTheOtherWayRoundWhenALinkGoesDown() {
    startWithKnownHosts();
    network.send(1, 1, Frames.udp(1, 2, 7));
    long throughThree = network.at(3).tables.getFirst().counts().lookups();
    network.cables.remove(new SwitchPort(1, 3));
    network.setPort(1, 3, false);
    network.pass(Controller.TICK_MILLIS);
    assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 7)))).containsExactly(host(2));
    assertThat(network.at(3).tables.getFirst().counts().lookups()).isGreaterThan(throughThree);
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

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aHostIsForgottenWithItsPortOrItsSwitchsTables(boolean reboots) {
    startWithKnownHosts();
    if (reboots) {
      network.at(2).hangUp();
      connect(2);
    } else {
      network.setPort(2, 1, false);
      network.pass(Controller.TICK_MILLIS);
      network.setPort(2, 1, true);
    }
    network.pass(1_000);

    assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 7)))).contains(new SwitchPort(2, 2));
  }

  @Test
  void anUnknownDestinationIsFlooded() {
    startWithKnownHosts();
    assertThat(network.send(1, 1, Frames.udp(1, 99, 7))).hasSize(2 * RING - 1);
    network.send(2, 2, Frames.arp(99, 1));
    assertThat(ports(network.send(1, 1, Frames.udp(1, 99, 7))))
        .containsExactly(new SwitchPort(2, 2));
  }

  @Test
  void aBroadcastStaysWithinTheSwitchesThatLinksJoin() {
    startWithKnownHosts();
    connect(9);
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

  @Test
  void aThousandMulticastPacketsArePuntedOnceAtEachSwitchAtMost() {
    startWithKnownHosts();
    long punts = network.punts();

    for (int i = 0; i < 1_000; i++) {
      assertThat(network.send(1, 1, Frames.udp(1, 0x01005e000001L, 7))).hasSize(2 * RING - 1);
    }

    assertThat(network.punts() - punts).isEqualTo(tables == 1 ? RING : 1);
  }

  @Test
  void oneAddressInTwoVlansIsTwoHosts() {
    startWithKnownHosts();
    network.send(2, 2, Frames.of(7, Frames.BROADCAST, "arp,dl_vlan=10"));
    network.send(3, 2, Frames.of(7, Frames.BROADCAST, "arp,dl_vlan=20"));

    for (int packet = 0; packet < 2; packet++) {
      assertThat(ports(network.send(1, 1, Frames.of(1, 7, "udp,dl_vlan=10"))))
          .containsExactly(new SwitchPort(2, 2));
      assertThat(ports(network.send(1, 1, Frames.of(1, 7, "udp,dl_vlan=20"))))
          .containsExactly(new SwitchPort(3, 2));
    }
  }

  @Test
  void framesToLinkLocalAddressesAreNotRelayed() {
    startWithKnownHosts();

    for (long last = 0; last <= 0x10; last++) {
      assertThat(network.send(1, 1, Frames.udp(1, 0x0180c2000000L + last, 7)))
          .hasSize(last < 0x10 ? 0 : 2 * RING - 1);
    }
  }

  @Test
  void aSilentHostAgesOutAndABusyOneDoesNot() {
    startWithKnownHosts();

    for (long passed = 0; passed < Hosts.AGE_MILLIS + 30_000; passed += 10_000) {
      assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 7)))).containsExactly(host(2));
      network.pass(10_000);
    }

    assertThat(network.send(1, 1, Frames.udp(1, 3, 7))).hasSize(2 * RING - 1);
  }

  @Test
  void onlyRulesThatNameThemDecideArpAndNeighbourDiscovery() {
    startWithKnownHosts();
    network.enforce(
        Policies.of(
            "drop",
            "eth_src=00:00:00:00:00:02 -> drop",
            "in_port=1,arp,arp_spa=10.0.0.1 -> forward",
            "arp,arp_spa=10.0.0.1 -> drop",
            "icmp6,icmpv6_type=136,ipv6_src=::1 -> drop"),
        1);
    network.pass(0);

    assertThat(network.send(1, 1, Frames.arpClaiming(1, 2, 0x0a000001))).hasSize(1);
    assertThat(network.send(1, 2, Frames.arpClaiming(5, 2, 0x0a000001))).isEmpty();
    assertThat(network.send(2, 1, Frames.arpClaiming(2, 1, 0x0a000002))).hasSize(1);
    assertThat(network.send(2, 1, Frames.of(2, 1, "icmp6,icmpv6_type=136,ipv6_src=::1"))).isEmpty();
    assertThat(network.send(2, 1, Frames.of(2, 1, "icmp6,icmpv6_type=136,ipv6_src=::2")))
        .hasSize(1);
  }

  @Test
  void anOutputAfterForwardHasItsOwnRewrite() {
    startWithKnownHosts();
    String actions = "forward,set_field:02:00:00:00:00:07->eth_dst,output:2";
    Rule tap = RuleText.parseRule("tap", 1, "ip", actions, OptionalLong.of(1)).withPinned(true);
    network.enforce(new Policy(List.of(tap), List.of()), 1);

    for (long to : List.of(2L, 3L, 2L, 3L)) {
      assertThat(network.send(1, 1, Frames.udp(1, to, 7)))
          .extracting(got -> List.of(got.port(), (long) got.frame()[5]))
          .containsExactlyInAnyOrder(List.of(host(to), to), List.of(new SwitchPort(1, 2), 7L));
    }
  }

  /** The switches are slow, so at any time some have old entries and some have new. */
  @Test
  void noMixOfOldAndNewFloodEntriesHasALoop() {
    network.cable(1, 2, 3, 2);
    startWithKnownHosts();
    network.switches.forEach((id, device) -> device.changesPerTick = id.intValue());
    Random random = new Random(1);

    for (int round = 0; round < 600; round++) {
      if (round % 6 == 0) {
        long id = 1 + random.nextInt(RING);
        int port = 3 + random.nextInt(2);
        network.setPort(id, port, !network.at(id).portsUp.contains(port));
      }
      network.inject(4, 1, Frames.udp(4, Frames.BROADCAST, round));
      assertThat(network.pass(Controller.TICK_MILLIS).size()).isLessThan(200);
    }
    network
        .switches
        .keySet()
        .forEach(id -> List.of(3, 4).forEach(port -> network.setPort(id, port, true)));
    network.pass(30_000);

    network.inject(4, 1, Frames.arp(4, Frames.BROADCAST));
    assertThat(ports(network.pass(1_000))).hasSize(5).doesNotHaveDuplicates();
  }

  private void connect(long id) {
    network.add(id, 100).tableCount = tables;
    network.at(id).connect();
  }

  private void connectAll() {
    for (long id = 1; id <= RING; id++) {
      connect(id);
    }
  }

  private void startWithKnownHosts() {
    connectAll();
    network.pass(1_000);
    for (long id = 1; id <= RING; id++) {
      network.send(id, 1, Frames.arp(id, Frames.BROADCAST));
    }
  }

  private static SwitchPort host(long number) {
    return new SwitchPort(number, 1);
  }
}
