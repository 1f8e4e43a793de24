package io.bloomgate.lab.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GeneratorsTest {
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<String> warnings = new ArrayList<>();
  private final long[] key = Keys.empty();

  private static Rule rule(String match) {
    return RuleText.parseRule("r", 1, match, "drop", OptionalLong.empty());
  }

  private TraceGenerator trace(List<Rule> rules, double missRate) {
    return new TraceGenerator(
        rules,
        packet -> rules.stream().anyMatch(rule -> rule.matches(packet)),
        new TraceGenerator.Settings(5_000, missRate, 1, 1),
        warnings::add);
  }

  @Test
  void zipfDrawsEachRankInProportion() {
    Zipf zipf = new Zipf(50, 1, random);
    int[] draws = new int[50];
    for (int i = 0; i < 1_000_000; i++) {
      draws[zipf.next(random)]++;
    }
    Arrays.sort(draws);

    for (int rank = 2; rank <= 50; rank++) {
      assertThat(draws[50 - rank] * rank).isCloseTo(draws[49], withinPercentage(5));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void updatesWithdrawOnlyWhatTheTableHolds(boolean ipv6) {
    RouteGenerator generator = new RouteGenerator(3, ipv6);
    List<Route> table = generator.table(2_000, 8);
    Set<String> present = new HashSet<>(table.stream().map(Route::prefix).toList());
    assertThat(present).hasSize(2_000);
    assertThat(table).isEqualTo(new RouteGenerator(3, ipv6).table(2_000, 8));

    List<Update> updates = generator.updates(table, 10_000, 8);
    for (Update update : updates) {
      if (update.withdrawn()) {
        assertThat(present.remove(update.route().prefix())).isTrue();
      } else {
        present.add(update.route().prefix());
      }
    }
    assertThat(updates.stream().filter(Update::withdrawn).count()).isBetween(900L, 1_100L);
  }

  @Test
  void samplePolicyHasNoOverlapAndSparesTheHostsNetwork() {
    List<Rule> rules = PolicyGenerator.markedPrefixes(1, 2_000).rules();
    for (int i = 0; i < rules.size(); i++) {
      Rule rule = rules.get(i);
      assertThat(rules.stream().skip(i + 1).noneMatch(r -> r.match().overlaps(rule.match())))
          .isTrue();
      assertThat(rule.match().term(Field.IPV4_DST).low() >>> 24).isNotEqualTo(10);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "arp,arp_op=1",
        "icmp,icmp_type=8",
        "in_port=7,dl_vlan=5",
        "tcp,tcp_src=1000-2000,tcp_dst=80",
        "ip,ip_proto=47,l4_dst=5-9",
        "udp6,ipv6_dst=2001:db8::/70,udp_dst=53-54"
      })
  void madeUpPacketMatchesItsRule(String match) {
    Rule rule = rule(match);
    for (int i = 0; i < 100; i++) {
      Packets.within(rule, random, key);
      assertThat(rule.matches(key)).isTrue();
    }
  }

  @Test
  void traceHasTheMissRateAskedForAndItsMissesLieNearRules() {
    List<Rule> rules = List.of(rule("ip,nw_dst=20.1.2.0/24"), rule("ip,nw_dst=20.3.0.0/16"));
    Policy policy = new Policy(rules, Policy.FORWARD);
    TraceGenerator trace = trace(rules, 0.4);
    int misses = 0;
    while (trace.next(key)) {
      misses += policy.linearSearch(key) == Policy.NO_RULE ? 1 : 0;
      assertThat(Field.IPV4_DST.get(key) >>> 24).isEqualTo(20);
    }

    assertThat(misses / 5_000.0).isCloseTo(0.4, within(0.03));
    assertThat(warnings).isEmpty();
  }

  @Test
  void rulesThatCoverEverythingGiveHitsAndWarning() {
    assertThat(trace(List.of(rule("")), 0.5).next(key)).isTrue();
    assertThat(warnings).singleElement().asString().contains("no misses");
  }
}
