package io.bloomgate.lab.bench.filters;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Pattern;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.testing.SharedData;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A list that is added as {@code ovs-ofctl} adds it: rule by rule, with the widest last. */
class WholeAccessListTest {
  private static final int MISSES = 2_000;

  @ParameterizedTest
  @CsvSource({"acl1_10k.gz, 14000", "fw1_10k.gz, 32000", "fw1_1k, 200000"})
  void gateStillFiltersOnceItIsLoadedAndOnceItIsReplaced(String name, int tcam) {
    Policy policy =
        new Policy(RulePools.classBench(SharedData.path("classbench/" + name)), List.of());
    RuleSet rules = new RuleSet(policy, 0);
    List<Pattern> entries =
        rules.rules().stream().flatMap(rule -> rule.expand().stream()).map(Match::pattern).toList();
    Filter gate = Filters.create(FilterSettings.sizedFor("gate", tcam, 1), Keys.LAYOUT);

    entries.forEach(gate::add);
    assertThat(missesPassed(gate, rules)).isLessThan(MISSES / 10);

    entries.forEach(gate::remove);
    entries.forEach(gate::add);
    assertThat(missesPassed(gate, rules)).isLessThan(MISSES / 10);
  }

  private static int missesPassed(Filter filter, RuleSet rules) {
    TraceGenerator misses =
        new TraceGenerator(
            rules.rules(),
            rules::matches,
            new TraceGenerator.Settings(MISSES, 1, 0, 1),
            shortfall -> {
              throw new AssertionError(shortfall);
            });
    int passed = 0;
    for (long[] key = Keys.empty(); misses.next(key); ) {
      passed += filter.mightMatch(key) ? 1 : 0;
    }
    return passed;
  }
}
