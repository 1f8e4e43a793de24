package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.bloomgate.core.delivery.HostAddresses;
import io.bloomgate.core.sync.SwitchCounter;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.core.watch.Banks;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What people are shown. Alice is at port 2 of switch 1, and Bob at port 3 of switch 2. */
class InspectionTest {
  private static final long ALICE = 0x02_0000_0000_01L;
  private static final long BOB = 0x02_0000_0000_02L;
  private static final String PING = "icmp,ipv4_src=10.0.0.1,ipv4_dst=10.0.0.2";

  private final SimulatedNetwork network = new SimulatedNetwork();

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void probesAreNotTrafficWhetherTheyHitOrMiss(int tables) {
    start(tables);
    network.pass(10_000);

    assertThat(network.status(1).tables().getFirst().counts().lookups()).isGreaterThan(9);
    assertThat(traffic()).containsExactly(0L, 0L);
    assertThat(network.status(1).count(SwitchCounter.TRAFFIC_UNFILTERED_PICOJOULES)).isZero();

    introduce();
    ping(20);
    assertThat(traffic()).containsExactly(22L, network.status(1).punts());
    assertThat(network.status(1).count(SwitchCounter.TRAFFIC_UNFILTERED_PICOJOULES)).isPositive();
  }

  @Test
  void allCountsStartAgainWithTheFilter() {
    start(4);
    introduce();
    ping(20);
    assertThat(network.status(1).punts()).isPositive();

    choose("gate");
    assertThat(traffic()).containsExactly(0L, 0L);
    ping(7);
    assertThat(traffic()).containsExactly(7L, 0L);
  }

  @Test
  void aRefusalGoesWithWhatWasRefused() {
    start(4);
    network.at(1).refusesSettings = true;
    choose("gate");
    assertThat(network.status(1).lastRefusal()).startsWith("the table settings");

    network.at(1).refusesSettings = false;
    choose("none");
    assertThat(network.status(1).lastRefusal()).isEmpty();

    use("pin udp,udp_src=1-65534,udp_dst=1-65534 -> drop");
    assertThat(network.status(1).lastRefusal()).startsWith("the pinned rules");
    use("pin udp -> drop");
    assertThat(network.status(1).lastRefusal()).isEmpty();
  }

  @Test
  void aPingIsTracedByItsAddressesFromItsSendersSwitch() {
    start(4);
    use("icmp -> forward");
    introduce();
    ping(1);

    Trace trace = trace(2, PING);

    assertThat(trace.rule()).contains("icmp -> forward");
    assertThat(trace.stages())
        .startsWith(
            "Traced at switch 1, where its sender is",
            "Filled in: eth_src=02:00:00:00:00:01,eth_dst=02:00:00:00:00:02,in_port=2")
        .anyMatch(stage -> stage.startsWith("TCAM: hit"))
        .endsWith("Actions: output:4", "Delivery: out of switch 1 port 4, then switch 2 port 3");
    assertThat(trace(1, "icmp,ipv4_dst=10.0.0.9").stages().getLast())
        .startsWith("Delivery: no path, as no known host");
  }

  @Test
  void aTraceNamesAPinnedRuleAndTheRuleBehindAGuard() {
    start(4);
    use("tcp,tcp_dst=22 -> drop", "pin tcp -> forward");

    assertThat(trace(1, "tcp,tcp_dst=80").rule()).contains("pin tcp -> forward");
    assertThat(trace(1, "tcp,tcp_dst=80").stages())
        .contains("TCAM: hit tcp for the pinned rule 'pin tcp -> forward'");
    assertThat(trace(1, "tcp,tcp_dst=22").rule()).contains("tcp,tcp_dst=22 -> drop");
    assertThat(trace(1, "arp").rule()).isEmpty();
    assertThat(trace(1, "udp").rule()).isEmpty();
  }

  @Test
  void aRoutersAddressIsTheOneThatItClaims() {
    start(4);
    network.send(1, 2, Frames.arpClaiming(ALICE, Frames.BROADCAST, 0x0a000001));
    network.send(1, 2, Frames.of(ALICE, BOB, "udp,ipv4_src=192.0.2.7"));
    for (String source : List.of("fe80::1", "fd00::1", "fe80::1", "2001:db8::7")) {
      network.send(1, 2, Frames.of(ALICE, BOB, "udp6,ipv6_src=" + source));
      use("udp6 -> drop");
      use();
    }

    assertThat(network.controller.hosts().find(ALICE).orElseThrow().addresses())
        .isEqualTo(new HostAddresses(0x0a000001, 0xfd00L << 48, 1));
  }

  @Test
  void theBanksHoldEveryEntryAndOnlyTheOneThatIsHitIsBusy() {
    start(4);
    introduce();
    assertThat(banks().hitsPerSecond()).isEmpty();
    for (int tick = 0; tick < 80; tick++) {
      network.send(1, 2, Frames.of(ALICE, BOB, PING));
      network.pass(Controller.TICK_MILLIS);
    }

    assertThat(banks().used().stream().mapToInt(Double::intValue).sum())
        .isEqualTo(network.status(1).tables().getFirst().occupancy());
    assertThat(banks().hitsPerSecond())
        .filteredOn(rate -> rate > 0)
        .singleElement()
        .satisfies(rate -> assertThat(rate).isCloseTo(20, within(0.01)));
    network.pass(3_000);
    assertThat(banks().hitsPerSecond()).containsOnly(0.0);
  }

  private void start(int tables) {
    network.cable(1, 4, 2, 4);
    for (long id = 1; id <= 2; id++) {
      network.add(id, 200).tableCount = tables;
      network.at(id).connect();
    }
    network.pass(3_000);
  }

  private void use(String... rules) {
    long version = network.status(1).policyVersion() + 1;
    network.enforce(Policies.of("forward", rules), version);
    network.pass(500);
  }

  private void choose(String filter) {
    TableChoice choice =
        new TableChoice(
            Optional.of(filter), OptionalLong.empty(), OptionalLong.empty(), Optional.empty());
    network.controller.settingsChanged(id -> SwitchSettings.DEFAULT.withTable(choice));
    network.pass(3_000);
  }

  private void introduce() {
    network.send(1, 2, Frames.arpClaiming(ALICE, Frames.BROADCAST, 0x0a000001));
    network.send(2, 3, Frames.arpClaiming(BOB, ALICE, 0x0a000002));
  }

  private void ping(int times) {
    for (int n = 0; n < times; n++) {
      network.send(1, 2, Frames.of(ALICE, BOB, PING));
    }
    network.pass(2_000);
  }

  /** The packets in, and the punts. */
  private List<Long> traffic() {
    long lookups =
        Stream.of(
                SwitchCounter.TRAFFIC_HITS,
                SwitchCounter.TRAFFIC_NEGATIVES,
                SwitchCounter.TRAFFIC_FALSE_POSITIVES)
            .mapToLong(network.status(1)::count)
            .sum();
    return List.of(lookups, network.status(1).count(SwitchCounter.TRAFFIC_PUNTS));
  }

  private Trace trace(long id, String packet) {
    return network.controller.inspect(id).orElseThrow().trace(RuleText.parsePacket(packet));
  }

  private Banks banks() {
    return network.controller.inspect(1).orElseThrow().banks().orElseThrow();
  }
}
