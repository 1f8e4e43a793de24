package io.bloomgate.lab.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.lab.generate.PolicyGenerator;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.LookupCounts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
  private static Traffic traffic(RuleSet rules, int packets, double missRate, double locality) {
    return rules.generate(new TraceGenerator.Settings(packets, missRate, locality, 1), line -> {});
  }

  private static Replay replay(Tcam tcam, Traffic traffic, MissLog log) throws IOException {
    Replay replay =
        new Replay(tcam, List.of(new FilterTrial(tcam, "tsa-bf", 16, 1)), Optional.ofNullable(log));
    replay.run(traffic);
    return replay;
  }

  private static RuleSet rules(String matches) {
    List<Rule> rules = new ArrayList<>();
    for (String match : matches.split(";", -1)) {
      rules.add(RuleText.parseRule("r" + rules.size(), 1, match, "drop", OptionalLong.empty()));
    }
    return new RuleSet(new Policy(rules, Policy.FORWARD), 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void tsaBfStopsEightyFivePercentOfTheSamplePolicysMisses(double locality) throws IOException {
    RuleSet rules = new RuleSet(PolicyGenerator.markedPrefixes(1, 10_000), 0);
    Replay replay =
        replay(new CachedTable(rules, 2_000), traffic(rules, 60_000, 0, locality), null);

    // The second half alone, as a table that is still filling flatters the filter.
    List<LookupCounts> steps = replay.trials().getFirst().history();
    LookupCounts steady = steps.getLast().minus(steps.get(steps.size() / 2));
    assertThat(steady.misses()).isGreaterThan(5_000);
    assertThat(steady.falsePositiveRate()).isLessThan(0.15);
    assertThat(steps.getLast().falseNegatives()).isZero();
  }

  @Test
  void hitsAreThoseOfLinearSearch() throws IOException {
    Policy policy = new Policy(new AccessListGenerator(1).rules(300), Policy.FORWARD);
    RuleSet rules = new RuleSet(policy, 0);
    Traffic again = traffic(rules, 5_000, 0.3, 1);
    long hits = 0;
    for (long[] key = Keys.empty(); again.next(key); ) {
      hits += policy.linearSearch(key) == Policy.NO_RULE ? 0 : 1;
    }

    Replay replay = replay(new WholeTable(rules), traffic(rules, 5_000, 0.3, 1), null);

    LookupCounts counts = replay.trials().getFirst().counts();
    assertThat(counts.hits()).isEqualTo(hits);
    assertThat(counts.lookups()).isEqualTo(5_000);
    assertThat(counts.falseNegatives()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void logOfMissesGivesTheReplaysOwnRate(boolean cached) throws IOException {
    RuleSet rules = new RuleSet(PolicyGenerator.markedPrefixes(2, 1_000), 0);
    Tcam tcam = cached ? new CachedTable(rules, 200) : new WholeTable(rules);
    MissLog log = new MissLog(tcam);

    Replay replay = replay(tcam, traffic(rules, 10_000, 0.25, 1), log);

    assertThat(log.falsePositiveRate(tcam.settings("tsa-bf", 16, 1)))
        .isPositive()
        .isEqualTo(replay.trials().getFirst().counts().falsePositiveRate());
    assertThat(replay.trials().getFirst().history()).hasSizeBetween(32, 64);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tcp;       | 1",
        "tcp;ip     | 1",
        "tcp;ip;ipv6| 1",
        "tcp;ip;ip  | 2",
        "ip;tcp     | 2",
        "arp;ip     | 2",
        "tcp;ip,l4_dst=1-9 | 2"
      })
  void onlyLastRuleThatMatchesEverythingIsTheTableMiss(String matches, int installed) {
    assertThat(rules(matches).rules()).hasSize(installed);
  }

  @Test
  void tableMissAloneIsRefused() {
    assertThatExceptionOfType(InputException.class)
        .isThrownBy(() -> rules("ip"))
        .withMessageContaining("nothing to filter");
  }

  @Test
  void searchFindsTheLeastSizeToTenthOfBit() {
    assertThat(LeastSize.search(size -> 1 / size, 0.03, 512).bitsPerRule()).isEqualTo(33.4);
    assertThat(LeastSize.search(size -> 1 / size, 0.5, 512).bitsPerRule()).isEqualTo(2);

    LeastSize never = LeastSize.search(size -> 1 / size, 0.001, 100);
    assertThat(never.isReached()).isFalse();
    assertThat(never.rate()).isEqualTo(0.01);
  }
}
