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
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.testing.SharedData;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real tables in their files' order, which for an access list puts the widest rules last. */
class WholeTableTest {
  private static final int MISSES = 2_000;

  @ParameterizedTest
  @CsvSource({
    "classbench/acl1_10k.gz, 14000",
    "classbench/fw1_10k.gz, 32000",
    "classbench/fw1_1k, 200000",
    "cidr/country_kr_ipv4.txt, 200000",
    "routes/internet2_atla_fib.txt.gz, 15249"
  })
  void gateFiltersHoweverItIsLoaded(String file, int tcam) throws IOException {
    RuleSet rules =
        new RuleSet(RuleFiles.read(SharedData.path(file), RuleOptions.forMatching(warning -> {})));
    List<Pattern> entries =
        rules.rules().stream().flatMap(rule -> rule.expand().stream()).map(Match::pattern).toList();
    Filter gate = Filters.create(FilterSettings.sizedFor("gate", tcam, 1), Keys.LAYOUT);

    entries.forEach(gate::add);
    assertThat(missesPassed(gate, rules)).isLessThan(MISSES / 10);

    entries.forEach(gate::remove);
    entries.forEach(gate::add);
    assertThat(missesPassed(gate, rules)).isLessThan(MISSES / 10);

    entries.forEach(gate::remove);
    gate.addAll(entries);
    assertThat(missesPassed(gate, rules)).isLessThan(MISSES / 10);
  }

  private static int missesPassed(Filter filter, RuleSet rules) throws IOException {
    var misses =
        rules.generate(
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
