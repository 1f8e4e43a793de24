package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.Usage;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tree and eviction under a real controller. Switch 1 has the sender, and a link to 2. */
class SteeredCacheTest {
  private static final long RECEIVER = 0x02_0000_0000_02L;
  private static final long SENDER = 0x02_0000_0000_01L;
  private static final int CAPACITY = 640;
  private static final int RULES = 2_000;
  private static final int SCANNED = 8_000;

  private final SimulatedNetwork network = new SimulatedNetwork();
  private final Random random = new Random(1);

  @Test
  void oneBankWakesBesideTheEntriesForLinksProbesAndArp() {
    start(CAPACITY, true, subnets("ipv4_dst"));
    traffic("ipv4_dst", 6_000);

    Usage before = table().usage();
    traffic("ipv4_dst", 2_000);
    Usage usage = table().usage().minus(before);

    assertThat(table().tree().leaves()).isGreaterThanOrEqualTo(CAPACITY / 32);
    assertThat((double) usage.byLookups().get(Operation.BANK) / usage.lookups()).isLessThan(1.02);
    assertThat(usage.byUpdates().get(Operation.MOVE)).isZero();
    assertInStep();
  }

  @Test
  void theTreeFollowsThePolicy() {
    start(CAPACITY, true, subnets("ipv4_dst"));
    traffic("ipv4_dst", 3_000);
    final BankTree first = table().tree();

    network.enforce(subnets("ipv4_src"), 2);
    traffic("ipv4_src", 6_000);

    assertThat(table().tree()).isNotEqualTo(first);
    assertThat(table().occupancy()).isGreaterThan(CAPACITY * 9 / 10);
    assertInStep();
  }

  @Test
  void aFewFlowsThatAnOldTreeCrowdsIntoOneBankSoonAllHit() {
    start(CAPACITY, true, subnets("ipv4_dst"));
    traffic("ipv4_dst", 3_000);
    network.enforce(subnets("ipv4_src"), 2);

    long punts = 0;
    for (int round = 0; round < 10; round++) {
      punts = network.punts();
      for (int n = 0; n < 60; n++) {
        network.send(1, 1, Frames.of(SENDER, RECEIVER, "udp,ipv4_src=10.0." + n + ".1"));
      }
      network.pass(100);
    }

    assertThat(network.punts()).isEqualTo(punts);
  }

  @Test
  void aRestartedControllerKeepsTheTreeAndTheEntries() {
    start(CAPACITY, true, subnets("ipv4_dst"));
    traffic("ipv4_dst", 3_000);
    BankTree tree = table().tree();
    final var flows = network.at(1).flows(0);

    network.stopController();
    network.startController(subnets("ipv4_dst"));
    network.switches.values().forEach(SimulatedSwitch::connect);
    network.pass(2_000);

    assertThat(table().tree()).isEqualTo(tree).isNotEqualTo(BankTree.NONE);
    assertThat(network.at(1).flows(0)).containsExactlyInAnyOrderElementsOf(flows);
    traffic("ipv4_dst", 500);
    assertInStep();
  }

  @Test
  void aTreeThatSomebodyElseGaveIsFoundAndPutRight() {
    start(CAPACITY, true, subnets("ipv4_dst"));
    traffic("ipv4_dst", 1_000);
    BankTree tree = table().tree();

    table().useTree(new BankTree(List.of(64, BankTree.LEAF, BankTree.LEAF)));
    network.pass(1_000);

    assertThat(table().tree()).isEqualTo(tree);
    assertThat(network.status(1).repairs()).isOne();
    assertThat(network.status(1).filtersAgree()).isTrue();
  }

  @Test
  void entriesForAnotherMakersSwitchAreNeverNarrowed() {
    Policy policy = subnets("ipv4_dst");
    start(CAPACITY, false, policy);
    traffic("ipv4_dst", 3_000);

    assertThat(table().tree()).isEqualTo(BankTree.NONE);
    assertThat(network.at(1).flows(0))
        .filteredOn(flow -> flow.priority() == 65_000)
        .hasSizeGreaterThan(CAPACITY / 2)
        .allMatch(flow -> policy.rules().stream().anyMatch(r -> r.match().equals(flow.match())));
  }

  @ParameterizedTest
  @CsvSource({"FREQUENCY, true, true", "FREQUENCY, false, true", "OLDEST, true, false"})
  void aSteadyFlowOutlivesAScanOf2000AddressesASecond(
      Eviction eviction, boolean isOurs, boolean stays) {
    network.controller.settingsChanged(
        id -> new SwitchSettings(true, false, OptionalInt.empty(), eviction, TableChoice.NONE));
    start(2_000, isOurs, Policies.byDestination(SCANNED + 1));
    byte[] steady = Frames.udp(SENDER, RECEIVER, SCANNED + 1);
    network.send(1, 1, steady);
    Entry first = table().search(PacketParser.keyOf(steady, 1));

    for (int address = 1; address <= SCANNED; address++) {
      assertThat(network.send(1, 1, Frames.udp(SENDER, RECEIVER, address))).hasSize(1);
      if (address % 200 == 0) {
        assertThat(network.send(1, 1, steady)).hasSize(1);
        network.pass(100);
      }
    }

    assertThat(first).isNotNull();
    assertThat(table().entries().contains(first)).isEqualTo(stays);
  }

  private void start(int capacity, boolean isOurs, Policy policy) {
    network.enforce(policy, 1);
    network.add(1, capacity).hasExtension = isOurs;
    network.at(1).advertisedSize = capacity;
    network.cable(1, 4, 2, 4);
    network.at(1).connect();
    network.connect(2, 100);
    network.pass(1_000);
    network.send(2, 1, Frames.arp(RECEIVER, Frames.BROADCAST));
  }

  /** Many /24s, and one /8 that any tree must cut. */
  private static Policy subnets(String field) {
    Stream<String> subnets =
        IntStream.range(0, RULES).mapToObj(n -> "10.%d.%d.0/24".formatted(n >> 8, n & 0xff));
    return Policies.of(
        "drop",
        Stream.concat(subnets, Stream.of("20.0.0.0/8"))
            .map(subnet -> "ip,%s=%s -> forward".formatted(field, subnet))
            .toArray(String[]::new));
  }

  private void traffic(String field, int packets) {
    for (int i = 1; i <= packets; i++) {
      int n = random.nextInt(RULES);
      String address = "%d.%d.%d.1".formatted(i % 20 == 0 ? 20 : 10, n >> 8, n & 0xff);
      byte[] frame = Frames.of(SENDER, RECEIVER, "udp," + field + "=" + address);
      assertThat(network.send(1, 1, frame)).hasSize(1);
      network.pass(i % 500 == 0 ? 500 : 0);
    }
  }

  private void assertInStep() {
    network.pass(1_000);
    SwitchStatus status = network.status(1);
    assertThat(status.filtersAgree() && status.entriesAgree()).isTrue();
    assertThat(status.repairs() + status.refusals()).isZero();
    assertThat(table().counts().falseNegatives()).isZero();
  }

  private FilteredTable<Entry> table() {
    return network.at(1).tables.getFirst();
  }
}
