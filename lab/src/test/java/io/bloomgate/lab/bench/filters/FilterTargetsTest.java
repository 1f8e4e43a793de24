package io.bloomgate.lab.bench.filters;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.testing.SharedData;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * One seed of the two hardest rows of {@code bench filters}, on sets that are among their worst.
 */
class FilterTargetsTest {
  private final Contender gate = new Contender("gate", 16);

  @Test
  void halfOfAnAccessListInstalledAsItIs() {
    List<Rule> pool =
        RulePools.withoutWidest(RulePools.classBench(SharedData.path("classbench/acl4_1k")));

    InstalledWorkload.run(pool, pool.size() / 2, List.of(gate), 0);

    assertThat(gate.percentPassed()).isLessThan(15);
    assertThat(gate.wordsPerLookup()).isLessThan(12);
    assertThat(gate.shadowBytesPerEntry()).isLessThan(16);
  }

  @Test
  void anAccessListCachedByTheController() {
    List<Rule> rules = RulePools.classBench(SharedData.path("classbench/acl2_10k.gz"));

    CacheWorkload.Hits hits =
        CacheWorkload.run(new PolicyIndex(new Policy(rules, List.of())), List.of(gate), 0);

    assertThat(gate.percentPassed()).isLessThan(5);
    assertThat(gate.wordsPerLookup()).isLessThan(8);
    assertThat(gate.shadowBytesPerEntry()).isLessThan(16);
    assertThat(100.0 * (hits.ofWidest() - hits.ofFilterMinded()) / hits.packets()).isLessThan(2);
  }
}
