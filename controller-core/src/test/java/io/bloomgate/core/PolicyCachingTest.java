package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.SimulatedNetwork.Arrival;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.policy.RandomPolicies;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.FrameWriter;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.classify.Entry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two switches joined by their ports 4. Senders are at switch 1, and the receiver at switch 2. */
class PolicyCachingTest {
  private static final long RECEIVER = 0x02_0000_0000_02L;
  private static final long SENDER = 0x02_0000_0000_01L;

  private final SimulatedNetwork network = new SimulatedNetwork();

  @ParameterizedTest
  @ValueSource(ints = {1, 30, 2_000})
  void everyPacketMeetsTheFateThatALinearSearchGivesIt(int capacity) {
    start(capacity);
    announceInEveryVlan();
    RandomPolicies random = new RandomPolicies(capacity);
    Policy policy = random.policy(200);
    for (int version = 1; version <= 8; version++) {
      // Dropping and adding a few rules outdates some entries and spares others.
      policy = version % 4 == 0 ? random.policy(200) : withoutRule(policy, version);
      network.enforce(policy, version);
      network.pass(0);
      for (int i = 0; i < 1_500; i++) {
        sendAndCheck(policy, random.key());
      }
      network.pass(500);
      assertThat(network.status(1).policyVersion()).isEqualTo(version);
    }
    SwitchStatus status = network.status(1);
    assertThat(status.filtersAgree() && status.entriesAgree()).isTrue();
    assertThat(status.repairs() + status.refusals()).isZero();
    assertThat(table().counts().hits()).isPositive();
    assertThat(table().counts().falseNegatives()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"2, 4", "10, 4", "30, 4", "2, 1", "10, 1", "30, 1"})
  void pinsChangeNoPacketsFate(int oneIn, int tables) {
    network.add(1, 20_000).tableCount = tables;
    start();
    announceInEveryVlan();
    RandomPolicies random = new RandomPolicies(oneIn);
    for (int version = 1; version <= 3; version++) {
      List<Rule> rules = new ArrayList<>(random.policy(120).rules());
      rules.removeIf(rule -> rule.expand().size() > 20);
      rules.replaceAll(rule -> rule.withPinned(rule.name().hashCode() % oneIn == 0));
      Policy policy = new Policy(rules, Policy.FORWARD);
      network.enforce(policy, version);
      network.pass(500);
      assertThat(network.status(1).lastRefusal()).isEmpty();
      assertThat(table().occupancy()).isGreaterThan(network.controller.cachedFlows(1).size());
      for (int i = 0; i < 1_500; i++) {
        long[] key = random.key();
        // Each source is one more host for every pin that forwards.
        Field.ETH_SRC.set(key, Field.ETH_SRC.get(key) & 0x81);
        sendAndCheck(policy, key);
      }
    }
    assertThat(network.status(1).repairs() + network.status(1).refusals()).isZero();
    assertThat(network.status(1).links()).hasSize(1);
  }

  @Test
  void aPinnedRuleIsNeverPuntedNorEvicted() {
    start(5);
    List<Rule> rules = new ArrayList<>();
    for (int address = 1; address <= 20; address++) {
      rules.add(rule("r" + address, "ip,ipv4_dst=0.0.0." + address).withPinned(address == 1));
    }
    use(rules.toArray(Rule[]::new));
    IntStream.rangeClosed(2, 20).forEach(this::sendTo);
    network.pass(500);
    long punts = network.status(1).punts();
    assertThat(sendTo(1)).hasSize(1);
    assertThat(network.status(1).punts()).isEqualTo(punts);
    assertThat(network.status(1).evictions()).isPositive();

    // The simulated switch fails a delete that could take a guard before its pin.
    network.at(1).portsUp.retainAll(List.of(1, 2));
    table()
        .remove(
            table().entries().stream()
                .filter(e -> e.priority() == SwitchCache.PRIORITY)
                .findAny()
                .orElseThrow());
    table().add(new Entry(new Flow(Match.ANY, 7, SimulatedNetwork.UNREADABLE, Instructions.DROP)));
    network.at(1).connect();
    network.pass(1_000);
    assertThat(network.status(1).entriesAgree()).isTrue();
  }

  @Test
  void pinsThatDoNotFitAreRefusedWithTheRoomThatTheyNeed() {
    start(5);
    use(rule("ports", "udp,udp_dst=0-62").withActions(List.of()).withPinned(true));
    // Six blocks of ports, a guard on the link, and the two spare entries.
    assertThat(network.status(1).lastRefusal())
        .isEqualTo("the pinned rules: they need a table of 9 entries, not 5");
    assertThat(sendTo(1)).isEmpty();
  }

  @Test
  void theOldestEntryMakesRoom() {
    start(2);
    use(
        rule("a", "ip,ipv4_dst=0.0.0.1"),
        rule("b", "ip,ipv4_dst=0.0.0.2"),
        rule("c", "ip,ipv4_dst=0.0.0.3"));
    List.of(1, 2, 3).forEach(this::sendTo);
    assertThat(network.controller.cachedFlows(1))
        .extracting(flow -> flow.match().term(Field.IPV4_DST).low())
        .containsExactly(2L, 3L);
    assertThat(network.status(1).evictions()).isOne();
  }

  @Test
  void aChangeDeletesOnlyTheEntriesThatItOutdates() {
    start(10);
    Rule kept = rule("kept", "ip,ipv4_dst=0.0.0.1");
    Rule changed = rule("changed", "ip,ipv4_dst=0.0.0.2");
    use(kept, changed);
    List.of(1, 2).forEach(this::sendTo);
    Flow first = network.controller.cachedFlows(1).getFirst();
    use(kept, changed.withActions(List.of()));
    assertThat(network.controller.cachedFlows(1)).containsExactly(first);
    assertThat(sendTo(2)).isEmpty();
  }

  @Test
  void aRuleThatNamesASwitchHoldsThereAlone() {
    start(10);
    use(RuleText.parseRule("tap", 1, "ip", "output:3", OptionalLong.of(2)));
    assertThat(sendTo(1)).extracting(Arrival::port).containsExactly(new SwitchPort(2, 1));
    assertThat(network.send(2, 1, Frames.udp(RECEIVER, SENDER, 1)))
        .extracting(Arrival::port)
        .containsExactly(new SwitchPort(2, 3));
  }

  @Test
  void forwardFollowsARewrittenDestination() {
    start(10);
    String actions = "set_field:02:00:00:00:00:02->eth_dst,forward";
    use(RuleText.parseRule("service", 1, "ip", actions, OptionalLong.empty()));
    assertThat(network.send(1, 1, Frames.udp(SENDER, 77, 1)))
        .extracting(Arrival::port)
        .containsExactly(new SwitchPort(2, 1));
  }

  @Test
  void aPolicyThatDropsEverythingSwallowsNoDiscovery() {
    start(10);
    network.enforce(new Policy(List.of(), List.of()), 1);
    assertThat(sendTo(1)).isEmpty();
    assertThat(network.send(1, 1, Frames.icmpv6(SENDER, RECEIVER, 128))).isEmpty();
    assertThat(network.send(1, 1, Frames.icmpv6(SENDER, RECEIVER, 135))).hasSize(1);
    assertThat(network.send(1, 1, Frames.arp(SENDER, RECEIVER))).hasSize(1);
  }

  @Test
  void anActionChangedBehindItsBackIsRepaired() {
    start(10);
    sendTo(1);
    Flow flow = network.controller.cachedFlows(1).getFirst();
    table()
        .add(new Entry(new Flow(flow.match(), flow.priority(), flow.cookie(), Instructions.DROP)));
    assertThat(sendTo(1)).isEmpty();
    network.pass(1_000);
    assertThat(sendTo(1)).hasSize(1);
    assertThat(network.status(1).repairs()).isOne();
    assertThat(network.status(1).entriesAgree()).isTrue();
  }

  @Test
  void aRefusalIsShownAndLeavesBothFiltersInStep() {
    start(10);
    use(rule("web", "ip"));
    network.at(1).refusesEntries = true;
    assertThat(sendTo(1)).hasSize(1);
    network.pass(1_000);
    SwitchStatus status = network.status(1);
    assertThat(status.lastRefusal()).isEqualTo("an entry for rule 'web': BAD_MATCH");
    assertThat(status.filtersAgree() && status.entriesAgree()).isTrue();
    assertThat(status.repairs()).isZero();
  }

  @Test
  void aChosenFilterTakesOverWithTheCacheIntact() {
    start(10);
    sendTo(1);
    choose("none");
    TableReport report = network.status(1).tables().getFirst();
    assertThat(report.settings().filter().name()).isEqualTo("none");
    assertThat(report.occupancy()).isOne();
    assertThat(network.status(1).filtersAgree()).isTrue();
  }

  @Test
  void anUnknownFilterIsRefusedAndTheOldOneStays() {
    start(10);
    var before = table().settings();
    choose("sieve");
    assertThat(table().settings()).isEqualTo(before);
    assertThat(network.status(1).lastRefusal()).contains("no filter 'sieve'");
  }

  @Test
  void settingsThatTheSwitchRefusesAreNotTriedForEver() {
    start(10);
    network.at(1).refusesSettings = true;

    choose("none");
    network.pass(2_000);

    SwitchStatus status = network.status(1);
    assertThat(status.repairs()).isZero();
    assertThat(status.lastRefusal()).startsWith("the table settings: the switch did not take");
    assertThat(status.filtersAgree()).isTrue();
  }

  @Test
  void settingsChangedBehindItsBackAreRestored() {
    start(10);
    var before = table().settings();
    choose("none");

    table().configure(before);
    network.pass(1_000);

    assertThat(table().settings().filter().name()).isEqualTo("none");
    assertThat(network.status(1).repairs()).isOne();
  }

  @Test
  void pinsThatWouldFillTheHeapAreRefused() {
    start(10);
    Rule[] rules = new Rule[50_000];
    String ranges = "ip,l4_src=1-65534,l4_dst=1-65534";
    Arrays.setAll(rules, i -> rule("r" + i, ranges).withActions(List.of()).withPinned(true));

    use(rules);

    assertThat(network.status(1).lastRefusal())
        .isEqualTo("the pinned rules: they need over 500000 entries, which is the limit");
    assertThat(sendTo(1)).hasSize(1);
  }

  @Test
  void aSwitchWithoutTheExtensionStillCaches() {
    network.add(1, 2_000).hasExtension = false;
    start();
    assertThat(sendTo(1)).hasSize(1);
    assertThat(table().entries())
        .filteredOn(entry -> entry.priority() == SwitchCache.PRIORITY)
        .hasSize(1);
    assertThat(network.status(1).tables()).isEmpty();
  }

  @Test
  void aFilterOfAnotherDesignIsLeftAloneAndItsEntriesAreStillChecked() {
    network.add(1, 100).laterFilterDesigns = 1;
    start();
    sendTo(1);
    long configures = network.at(1).configures;
    network.pass(10_000);

    SwitchStatus status = network.status(1);
    assertThat(status.lastRefusal()).startsWith("the filter cannot be mirrored");
    assertThat(status)
        .matches(s -> s.entriesAgree() && s.healthy() && !s.filtersAgree() && s.repairs() == 0);
    assertThat(network.at(1).configures).isEqualTo(configures);

    table().remove(table().missEntry());
    network.pass(10_000);
    assertThat(network.status(1)).matches(s -> s.entriesAgree() && s.repairs() == 1);
  }

  @Test
  void eightPortsAndEightHostsArePuntedNoMoreThanOneOfEach() {
    assertThat(puntsWith(8)).isBetween(1_000L, puntsWith(1) * 11 / 10);
  }

  private static long puntsWith(int hosts) {
    SimulatedNetwork alone = new SimulatedNetwork();
    alone.enforce(Policies.byDestination(2_000), 1);
    SimulatedSwitch device = alone.add(1, 300);
    IntStream.rangeClosed(1, 16).forEach(device.portsUp::add);
    device.connect();
    alone.pass(1_000);
    IntStream.rangeClosed(1, 16)
        .forEach(host -> alone.send(1, host, Frames.arp(host, Frames.BROADCAST)));
    long before = alone.punts();
    Random addresses = new Random(1);
    Random ends = new Random(2);
    for (int i = 0; i < 10_000; i++) {
      int from = 1 + ends.nextInt(hosts);
      int to = 9 + ends.nextInt(hosts);
      long address = (long) Math.pow(2_000, addresses.nextDouble());
      assertThat(alone.send(1, from, Frames.udp(from, to, address)))
          .extracting(Arrival::port)
          .containsExactly(new SwitchPort(1, to));
    }
    return alone.punts() - before;
  }

  private void start(int capacity) {
    network.add(1, capacity);
    start();
  }

  private void start() {
    network.cable(1, 4, 2, 4);
    network.at(1).connect();
    network.connect(2, 100);
    network.pass(1_000);
    network.send(2, 1, Frames.arp(RECEIVER, Frames.BROADCAST));
  }

  private void announceInEveryVlan() {
    for (int vlan = 0; vlan < 4; vlan++) {
      network.send(2, 1, Frames.of(RECEIVER, Frames.BROADCAST, "arp,dl_vlan=" + vlan));
    }
  }

  private void sendAndCheck(Policy policy, long[] key) {
    Field.ETH_DST.set(key, RECEIVER);
    int port = (int) Field.IN_PORT.get(key);
    byte[] frame = FrameWriter.frameOf(key);
    List<Action> actions = policy.actionsOf(policy.linearSearch(PacketParser.keyOf(frame, port)));
    List<Arrival> got = network.send(1, port, frame);
    assertThat(got).hasSize(actions.isEmpty() ? 0 : 1);
    if (!actions.isEmpty()) {
      long mark =
          actions.getFirst() instanceof Action.SetField set ? set.low() : Field.ETH_SRC.get(key);
      assertThat(Field.ETH_SRC.get(PacketParser.keyOf(got.getFirst().frame(), 1))).isEqualTo(mark);
    }
  }

  private static Policy withoutRule(Policy policy, int place) {
    Rule gone = policy.rules().get(policy.ranking()[place]);
    return new Policy(
        policy.rules().stream().filter(rule -> rule != gone).toList(), policy.defaultActions());
  }

  private void choose(String filter) {
    TableChoice choice =
        new TableChoice(
            Optional.of(filter), OptionalLong.empty(), OptionalLong.empty(), Optional.empty());
    network.controller.settingsChanged(
        id -> SwitchSettings.DEFAULT.withTable(id == 1 ? choice : TableChoice.NONE));
    network.pass(1_000);
  }

  private static Rule rule(String name, String match) {
    return RuleText.parseRule(name, 1, match, "forward", OptionalLong.empty());
  }

  private void use(Rule... rules) {
    long version = network.status(1).policyVersion() + 1;
    network.enforce(new Policy(List.of(rules), Policy.FORWARD), version);
    network.pass(0);
  }

  private List<Arrival> sendTo(int address) {
    return network.send(1, 1, Frames.udp(SENDER, RECEIVER, address));
  }

  private FilteredTable<Entry> table() {
    return network.at(1).tables.getFirst();
  }
}
