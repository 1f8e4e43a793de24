package io.bloomgate.core;

import static io.bloomgate.core.SimulatedNetwork.ports;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.PacketParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A ring of unlike switches through policy changes, restarts, lost sessions and link flaps. No
 * packet that every policy denies ever arrives, and once it is calm each has its policy's fate.
 * Host N is at port 1 of switch N. {@code -Dseeds=100} makes a longer run.
 */
class UpheavalTest {
  private static final int RING = 4;
  private static final String ALWAYS_DENIED = "udp,udp_dst=445";
  private static final List<String> MATCHES =
      List.of("ip", "udp", "tcp", "udp,udp_dst=440-450", "tcp,tcp_dst=80", "ip,ipv4_dst=0.0.0.1");
  private static final List<String> PACKETS =
      List.of(ALWAYS_DENIED, "udp,udp_dst=444", "udp,udp_dst=9", "tcp,tcp_dst=80", "tcp", "icmp");

  private final SimulatedNetwork network = new SimulatedNetwork();
  private Random random;
  private Policy policy;
  private long version;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 5));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyPacketHasItsFate(int seed) {
    random = new Random(seed);
    changePolicy();
    for (long id = 1; id <= RING; id++) {
      network.cable(id, 3, id % RING + 1, 4);
      SimulatedSwitch device = network.add(id, 30 + random.nextInt(30));
      device.tableCount = random.nextInt(3) == 0 ? 1 : 4;
      device.hasExtension = random.nextBoolean();
      device.reordering = random.nextBoolean() ? random : null;
      device.changesPerTick = random.nextInt(3) == 0 ? 10 : Integer.MAX_VALUE;
      device.connect();
    }
    for (int round = 0; round < 3; round++) {
      checkOnceCalm();
      for (int event = 0; event < 12; event++) {
        upset();
        sendForAWhile();
      }
    }
    checkOnceCalm();
  }

  private void upset() {
    long id = anyHost();
    switch (random.nextInt(6)) {
      case 0 -> {
        network.stopController();
        sendForAWhile();
        network.startController(policy);
        version = 1;
        for (int next = 0; next < RING; next++) {
          network.at((id + next) % RING + 1).connect();
          sendForAWhile();
        }
      }
      case 1 -> {
        network.at(id).hangUp();
        network.controller.switchDisconnected(id);
        changePolicy();
        sendForAWhile();
        network.at(id).connect();
      }
      case 2, 3 -> {
        for (boolean up : List.of(false, true)) {
          network.setPort(id, 3, up);
          network.setPort(id % RING + 1, 4, up);
          sendForAWhile();
        }
      }
      default -> changePolicy();
    }
  }

  private void changePolicy() {
    List<String> lines = new ArrayList<>();
    for (String match : MATCHES) {
      String pin = random.nextBoolean() ? "pin " : "";
      lines.add(pin + match + (random.nextInt(3) == 0 ? " -> drop" : " -> forward"));
    }
    Collections.shuffle(lines, random);
    lines.addFirst(ALWAYS_DENIED + " -> drop");
    // This one shows a policy that is applied again behind a link.
    lines.addFirst("in_port=4 -> drop");
    policy = Policies.of("forward", lines.subList(0, 2 + random.nextInt(7)).toArray(String[]::new));
    network.enforce(policy, ++version);
  }

  private void sendForAWhile() {
    network.afterEachChange =
        () -> network.at(anyHost()).receive(1, Frames.of(9, anyHost(), ALWAYS_DENIED));
    for (int ticks = random.nextInt(8); ticks > 0; ticks--) {
      long from = anyHost();
      network.inject(from, 1, Frames.arp(from, Frames.BROADCAST));
      network.inject(from, 1, anyPacket(from, anyHost()));
      assertThat(network.pass(Controller.TICK_MILLIS))
          .as("what every policy denies")
          .noneMatch(arrival -> arrival.frame()[11] == 9);
    }
  }

  private void checkOnceCalm() {
    network.afterEachChange = () -> {};
    network.pass(7_000);
    assertThat(network.controller.status())
        .hasSize(RING)
        .allMatch(s -> s.healthy() && s.policyVersion() == version && s.links().size() == 2);
    for (long from = 1; from <= RING; from++) {
      network.inject(from, 1, Frames.arp(from, Frames.BROADCAST));
      assertThat(ports(network.pass(500))).hasSize(2 * RING - 1).doesNotHaveDuplicates();
    }
    for (int packet = 0; packet < 40; packet++) {
      long from = anyHost();
      long to = (from + random.nextInt(RING - 1)) % RING + 1;
      byte[] frame = anyPacket(from, to);
      long[] key = PacketParser.keyOf(frame, 1);
      boolean passes =
          !policy.rules().stream()
              .filter(rule -> rule.matches(key))
              .findFirst()
              .map(Rule::actions)
              .orElse(policy.defaultActions())
              .isEmpty();
      network.inject(from, 1, frame);
      assertThat(ports(network.pass(2 * Controller.TICK_MILLIS)))
          .isEqualTo(passes ? List.of(new SwitchPort(to, 1)) : List.of());
    }
  }

  private byte[] anyPacket(long from, long to) {
    String packet = PACKETS.get(random.nextInt(PACKETS.size()));
    return Frames.of(from, to, packet + ",ipv4_dst=0.0.0." + random.nextInt(3));
  }

  private long anyHost() {
    return 1 + random.nextInt(RING);
  }
}
