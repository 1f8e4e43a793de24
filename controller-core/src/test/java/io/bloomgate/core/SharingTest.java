package io.bloomgate.core;

import static io.bloomgate.core.SimulatedNetwork.ports;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.topology.SwitchPort;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A ring of six switches with a chord from 1 to 4, shared by three controllers. Host N is at port 1
 * of switch N. {@code -Dseeds=100} makes a longer run.
 */
class SharingTest {
  private static final int RING = 6;
  private static final int NODES = 3;
  private static final List<SwitchPort> EDGES =
      LongStream.rangeClosed(1, RING)
          .boxed()
          .flatMap(
              id ->
                  IntStream.of(1, 2)
                      .filter(port -> port == 1 || id % 3 != 1)
                      .mapToObj(port -> new SwitchPort(id, port)))
          .toList();

  private SharedNetwork network;
  private Random random;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 4));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void noCachedPacketIsLostWhileSwitchesChangeNodes(int seed) {
    start(seed);
    for (int event = 0; event < 6; event++) {
      int node = random.nextInt(NODES);
      if (random.nextBoolean()) {
        network.serve(anySwitch(), node);
      } else {
        network.restart(node);
        network.stalled = true;
        everyoneTalksFor(8_000);
        network.stalled = false;
        network.elect((node + 1) % NODES);
        for (long id : switchesOf(node)) {
          network.serve(id, random.nextInt(NODES));
          everyoneTalksFor(100);
        }
      }
      everyoneTalksFor(1_500);
    }
    checkOnceCalm();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void floodsNeverCircleWhileLinksNodesAndThePlannerChange(int seed) {
    start(seed);
    for (int event = 0; event < 24; event++) {
      long id = anySwitch();
      switch (random.nextInt(5)) {
        case 0 -> network.serve(id, random.nextInt(NODES));
        case 1 -> network.elect(random.nextInt(NODES));
        case 2 -> {
          network.stalled = true;
          setLink(id, false);
        }
        default -> setLink(id, !network.at(id).portsUp.contains(3));
      }
      for (int ticks = random.nextInt(30); ticks > 0; ticks--) {
        network.stalled &= ticks > 5;
        long from = anySwitch();
        network.inject(from, 1, Frames.arp(from, Frames.BROADCAST));
        // A loop would keep the network from falling quiet, which fails the test.
        network.pass(Controller.TICK_MILLIS);
      }
      network.stalled = false;
    }
    LongStream.rangeClosed(1, RING).forEach(id -> setLink(id, true));
    checkOnceCalm();
  }

  @Test
  void aPacketForASilentHostReachesEveryEdgeOnce() {
    start(0);
    for (long from = 1; from <= RING; from++) {
      network.inject(from, 1, Frames.udp(from, 77, 1));
      SwitchPort own = new SwitchPort(from, 1);

      assertThat(ports(network.pass(2_000)))
          .containsExactlyInAnyOrderElementsOf(
              EDGES.stream().filter(port -> !port.equals(own)).toList());
    }
  }

  @Test
  void theAnswerToAHostThatAnotherNodeHasJustMetArrivesOnce() {
    start(0);
    network.send(2, 2, Frames.arp(50, Frames.BROADCAST));
    network.inject(6, 1, Frames.arp(6, 50));

    assertThat(ports(network.pass(2_000))).containsExactly(new SwitchPort(2, 2));
  }

  @Test
  void aHostThatMovesToAnotherNodeIsFoundThere() {
    start(0);
    network.send(3, 2, Frames.arp(2, Frames.BROADCAST));
    network.pass(500);

    assertThat(ports(network.send(1, 1, Frames.udp(1, 2, 1))))
        .containsExactly(new SwitchPort(3, 2));
  }

  @Test
  void onlyItsOwnNodeAgesAHost() {
    start(0);
    for (long passed = 0; passed < Hosts.AGE_MILLIS + 20_000; passed += 20_000) {
      network.send(1, 1, Frames.arp(1, Frames.BROADCAST));
      network.pass(20_000);
    }

    assertThat(network.controllers())
        .allSatisfy(node -> assertThat(node.hosts().ids()).containsExactly(1L));
  }

  @Test
  void aLinkBetweenNodesThatFailsOneWayIsGivenUp() {
    start(0);
    network.cables.put(new SwitchPort(1, 3), new SwitchPort(99, 1));
    network.pass(18_000);

    assertThat(network.status(1).links()).hasSize(2);
    checkDelivery();
  }

  @Test
  void floodsGoRoundALinkThatFallsSilentWhileNothingCanBeTold() {
    for (long id = 1; id <= RING; id++) {
      start(0);
      network.stalled = true;
      network.cables.put(new SwitchPort(id, 3), new SwitchPort(99, 1));
      network.cables.put(new SwitchPort(id % RING + 1, 4), new SwitchPort(99, 2));
      network.pass(18_000);
      network.stalled = false;
      network.pass(2_000);

      checkDelivery();
    }
  }

  @Test
  void packetsFromAnotherNodesSwitchMeetThePolicyOnceItIsNotManaged() {
    start(0);
    SwitchSettings usual = SwitchSettings.DEFAULT;
    SwitchSettings alone =
        new SwitchSettings(false, false, usual.capacity(), usual.eviction(), usual.table());
    network.controllers().forEach(node -> node.settingsChanged(id -> id == 2 ? alone : usual));
    network.pass(1_500);

    assertThat(network.status(1).edgePorts()).contains(3);
    assertThat(network.send(1, 3, Frames.udp(2, 4, 9))).isEmpty();
  }

  private void start(int seed) {
    random = new Random(seed);
    network = new SharedNetwork(NODES, seed);
    // The first rule shows a policy that is applied again behind a link.
    network.enforce(Policies.of("forward", "in_port=4 -> drop", "udp,ipv4_dst=0.0.0.9 -> drop"), 1);
    network.cable(1, 2, 4, 2);
    for (long id = 1; id <= RING; id++) {
      network.cable(id, 3, id % RING + 1, 4);
      network.add(id, 100).reordering = random.nextBoolean() ? random : null;
      network.serve(id, seed == 0 ? (int) id % NODES : random.nextInt(NODES));
    }
    checkOnceCalm();
  }

  private void checkOnceCalm() {
    network.pass(4_000);
    for (long id = 1; id <= RING; id++) {
      assertThat(network.status(id).healthy()).isTrue();
      assertThat(network.status(id).links()).hasSize(id % 3 == 1 ? 3 : 2);
    }
    checkDelivery();
  }

  private void checkDelivery() {
    for (long from = 1; from <= RING; from++) {
      network.inject(from, 1, Frames.arp(from, Frames.BROADCAST));
      assertThat(ports(network.pass(400))).hasSize(EDGES.size() - 1).doesNotHaveDuplicates();
      assertThat(network.send(from, 1, Frames.udp(from, from % RING + 1, 9))).isEmpty();
    }
    everyoneTalksFor(100);
  }

  private void everyoneTalksFor(long millis) {
    for (long passed = 0; passed < millis; passed += 100) {
      for (long from = 1; from <= RING; from++) {
        long to = (from + random.nextInt(RING - 1)) % RING + 1;
        assertThat(ports(network.send(from, 1, Frames.udp(from, to, 1))))
            .containsExactly(new SwitchPort(to, 1));
      }
      long from = anySwitch();
      assertThat(ports(network.send(from, 1, Frames.arp(from, Frames.BROADCAST))))
          .hasSize(EDGES.size() - 1)
          .doesNotHaveDuplicates();
      network.pass(100);
    }
  }

  private void setLink(long id, boolean up) {
    network.setPort(id, 3, up);
    network.setPort(id % RING + 1, 4, up);
  }

  private List<Long> switchesOf(int node) {
    return LongStream.rangeClosed(1, RING)
        .boxed()
        .filter(id -> network.ownerOf(id) == node)
        .toList();
  }

  private long anySwitch() {
    return 1 + random.nextInt(RING);
  }
}
