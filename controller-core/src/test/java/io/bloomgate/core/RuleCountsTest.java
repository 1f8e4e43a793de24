package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.RandomPolicies;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.FrameWriter;
import io.bloomgate.rules.packet.PacketParser;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One switch, with senders at its ports 1 and 2. */
class RuleCountsTest {
  private static final long SENDER = 0x02_0000_0000_01L;
  private static final long RECEIVER = 0x02_0000_0000_02L;

  private final SimulatedNetwork network = new SimulatedNetwork();

  @ParameterizedTest
  @CsvSource({"40, 4, false, 0", "40, 1, true, 0", "5000, 4, true, 15", "40, 4, true, -1"})
  void everyRulesCountIsThatOfALinearSearchThroughEvictionsPinsAndEdits(
      int capacity, int tables, boolean late, int pinOneIn) {
    network.controller.settingsChanged(id -> pinOneIn < 0 ? external() : SwitchSettings.DEFAULT);
    start(capacity, tables).reportsLate = late;
    RandomPolicies policies = new RandomPolicies(capacity);
    Random random = new Random(tables);
    List<Rule> rules = new ArrayList<>(policies.policy(400).rules());
    rules.removeIf(rule -> rule.expand().size() > 20);
    rules.replaceAll(rule -> rule.withPinned(pinOneIn > 0 && random.nextInt(pinOneIn) == 0));
    List<long[]> keys = Stream.generate(policies::key).limit(300).toList();
    Map<String, Hits.Count> expected = new HashMap<>();
    for (int version = 1; version <= 40; version++) {
      int edited = random.nextInt(rules.size());
      rules.set(
          edited,
          rules
              .get(edited)
              .withPriority(random.nextInt(60))
              .withActions(random.nextBoolean() ? List.of() : Policy.FORWARD));
      rules.sort(Comparator.comparing(Rule::name));
      Policy policy = new Policy(rules, Policy.FORWARD);
      network.enforce(policy, version);
      network.pass(version % 4 * 50);
      for (int i = 0; i < 200; i++) {
        long[] key = keys.get(random.nextInt(1 + random.nextInt(keys.size())));
        byte[] frame = send(key);
        int winner = policy.linearSearch(PacketParser.keyOf(frame, (int) Field.IN_PORT.get(key)));
        expected.merge(
            winner < 0 ? "" : rules.get(winner).name(),
            new Hits.Count(1, frame.length, 0),
            (a, b) -> new Hits.Count(a.packets() + 1, a.bytes() + b.bytes(), 0));
      }
      if (version % 15 == 0) {
        recount();
        network.at(1).connect();
      }
    }
    recount();

    PolicyInForce policy = network.book.inForce();
    Map<String, Hits.Count> counted = new HashMap<>();
    Stream.concat(policy.rules().stream(), Stream.of(policy.otherwise()))
        .filter(rule -> rule.hits().count().packets() > 0)
        .forEach(
            rule ->
                counted.put(
                    rule.rule().name(),
                    new Hits.Count(rule.hits().count().packets(), rule.hits().count().bytes(), 0)));
    assertThat(counted).isEqualTo(expected).hasSizeGreaterThan(30);
    assertThat(network.status(1).lastRefusal()).isEmpty();
  }

  @Test
  void whatASwitchTookWhileItWasAwayIsCountedWhenItIsBack() {
    start(100, 4);
    network.enforce(Policies.of("drop", "udp -> forward"), 1);
    sendUdp(1);
    network.at(1).hangUp();
    network.controller.switchDisconnected(1);

    sendUdp(5);
    network.at(1).connect();
    recount();

    assertThat(countOf("udp -> forward").packets()).isEqualTo(6);
    assertThat(countOf("udp -> forward").lastMillis()).isBetween(network.now - 1_000, network.now);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void everyPacketOfALimitedRuleButTheFirstMeetsItsMeter(int tables) {
    SimulatedSwitch device = start(100, tables);
    network.enforce(Policies.of("drop", "udp -> rate_limit:30pps,forward"), 1);

    assertThat(sendUdp(20)).isEqualTo(20);
    recount();

    assertThat(device.meters).containsEntry(3, new Action.RateLimit(30, true));
    assertThat(device.metered).containsEntry(3, 19);
    assertThat(countOf("udp -> rate_limit:30pps,forward").packets()).isEqualTo(20);
  }

  @Test
  void withoutAMeterTheControllerKeepsTheLimit() {
    start(100, 4).refusesMeters = true;
    network.enforce(Policies.of("drop", "udp -> rate_limit:30pps,forward"), 1);

    assertThat(sendUdp(20)).isEqualTo(3);
    network.pass(150);
    assertThat(sendUdp(20)).isEqualTo(3);
    assertThat(network.controller.cachedFlows(1)).isEmpty();
    assertThat(network.status(1).lastRefusal()).startsWith("a meter for rule");
  }

  @Test
  void anEntryWithNoMeterIsNotAdoptedForALimitedRule() {
    start(100, 4);
    network.enforce(Policies.of("drop", "udp -> forward"), 1);
    sendUdp(1);
    network.stopController();

    network.startController(Policies.of("drop", "udp -> rate_limit:30pps,forward"));
    network.at(1).connect();
    network.pass(500);

    assertThat(network.controller.cachedFlows(1)).isEmpty();
  }

  private SimulatedSwitch start(int capacity, int tables) {
    network.add(1, capacity).tableCount = tables;
    network.at(1).connect();
    network.pass(3_000);
    network.send(1, 3, Frames.arp(RECEIVER, Frames.BROADCAST));
    network.pass(100);
    return network.at(1);
  }

  private byte[] send(long[] key) {
    Field.ETH_DST.set(key, RECEIVER);
    byte[] frame = FrameWriter.frameOf(key);
    network.send(1, (int) Field.IN_PORT.get(key), frame);
    return frame;
  }

  /** How many arrive. */
  private int sendUdp(int packets) {
    network.pass(0);
    return IntStream.range(0, packets)
        .map(i -> network.send(1, 1, Frames.udp(SENDER, RECEIVER, i)).size())
        .sum();
  }

  private void recount() {
    long asked = network.controller.now();
    for (int tick = 0; !network.controller.notCountedUpTo(asked).isEmpty(); tick++) {
      assertThat(tick).isLessThan(10);
      network.pass(Controller.TICK_MILLIS);
    }
  }

  private Hits.Count countOf(String name) {
    return network.book.find(name).orElseThrow().hits().count();
  }

  private static SwitchSettings external() {
    SwitchSettings usual = SwitchSettings.DEFAULT;
    return new SwitchSettings(true, true, usual.capacity(), usual.eviction(), usual.table());
  }
}
