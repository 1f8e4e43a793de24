package io.bloomgate.lab.bench.energy;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.testing.SharedData;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One set and one seed of the benchmark, held to the targets for the worst set. */
class EnergyTargetsTest {
  private static RuleSet classBench(String name) {
    return new RuleSet(
        RuleFiles.read(SharedData.path("classbench/" + name), RuleOptions.forMatching(w -> {})));
  }

  @Test
  void aWholeAccessListAfterChurn() {
    List<Rule> rules = classBench("acl4_1k").rules();
    WholeRun run = new WholeRun(rules, rules.size() * 9 / 10, 0);
    Spent steer = run.bySteer();

    assertThat(steer.rows()).isBetween(1.0, 12.0);
    assertThat(steer.saved()).isGreaterThan(75).isGreaterThan(run.byIndexTcam().saved());
    assertThat(steer.spare()).isBetween(1.0, 10.0);
    assertThat(steer.moves()).isBetween(0.01, 0.5);
  }

  @Test
  void anAccessListCachedUnderZipfsLaw() throws IOException {
    RuleSet rules = classBench("acl1_10k.gz");
    CacheRun steered = new CacheRun(rules.index(), "steer", Eviction.FREQUENCY, 0);
    CacheRun oldest = new CacheRun(rules.index(), "none", Eviction.OLDEST, 0);
    Traffic traffic = Workload.ZIPF.over(rules.rules(), 0);
    steered.warm(traffic);
    oldest.punts(traffic, 10_000);

    assertThat(steered.score(traffic)).isLessThan(0.8 * oldest.score(traffic));
    assertThat(steered.spent().rows()).isBetween(1.0, 2.0);
    assertThat(steered.spent().saved()).isGreaterThan(90);
  }
}
