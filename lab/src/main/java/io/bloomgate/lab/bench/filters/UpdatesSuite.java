package io.bloomgate.lab.bench.filters;

import com.google.auto.service.AutoService;
import io.bloomgate.core.cache.EntryCutter;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.lab.bench.Rounds;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.report.Spread;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;

/** How long a filter takes to change, and the controller to cut a cache entry. */
@AutoService(Suite.class)
public final class UpdatesSuite implements Suite {
  private static final int RULES = 100_000;
  private static final List<String> FILTERS = List.of("gate", "tsa-bf");

  /** Enough to take in several rebuilds. */
  private static final int TURNOVERS = 4;

  private static final int PUNTS = 5_000;
  private static final List<String> LARGE_SETS = List.of("fw1_64k", "ipc1_50k");

  @Override
  public String name() {
    return "updates";
  }

  @Override
  public List<Table> run(Workbench bench) {
    Table changes =
        new Table(
            "Changes to a filter of 100,000 entries at 16 bits each, rebuilds included",
            "entries",
            "filter",
            "ns per add from empty",
            "ns per add or delete when full",
            "longest change ms");
    time(bench, changes, "IPv4 prefixes", RulePools.routes(bench, RulePools.IPV4_ROUTES));
    time(bench, changes, "IPv6 prefixes", RulePools.routes(bench, RulePools.IPV6_ROUTES));
    time(bench, changes, "fw1_64k, expanded", classBench(bench, "fw1_64k"));
    Table cuts = new Table("Cutting a cache entry", "policy", "rules", "ns per punt");
    for (String set : LARGE_SETS) {
      timeCuts(bench, cuts, set, classBench(bench, set));
    }
    timeCuts(bench, cuts, "generated", new AccessListGenerator(1).rules(RULES));
    return List.of(changes, cuts);
  }

  private static List<Rule> classBench(Workbench bench, String set) {
    return RulePools.classBench(bench.data("classbench/" + set + ".gz"));
  }

  private static void time(Workbench bench, Table table, String label, List<Rule> rules) {
    bench.progress("updates: " + label);
    List<Rule> shuffled = new ArrayList<>(rules);
    Collections.shuffle(shuffled, new SplittableRandom(1));
    Pattern[] pool =
        shuffled.stream()
            .flatMap(rule -> rule.expand().stream())
            .map(Match::pattern)
            .limit(2L * RULES)
            .toArray(Pattern[]::new);
    int held = Math.min(RULES, pool.length - 1);
    double[][][] figures = new double[FILTERS.size()][3][Rounds.COUNT];
    for (int round = -1; round < Rounds.COUNT; round++) {
      for (int i = 0; i < FILTERS.size(); i++) {
        double[] once = churn(FILTERS.get(i), pool, held, round);
        for (int figure = 0; figure < once.length && round >= 0; figure++) {
          figures[i][figure][round] = once[figure];
        }
      }
    }
    for (int i = 0; i < FILTERS.size(); i++) {
      double[][] own = figures[i];
      table.row(label, FILTERS.get(i), Spread.of(own[0]), Spread.of(own[1]), Spread.of(own[2]));
    }
  }

  /** Nanoseconds per add while filling and per change when full, and the longest in ms. */
  private static double[] churn(String name, Pattern[] pool, int held, long seed) {
    Filter filter = Filters.create(FilterSettings.sizedFor(name, held, seed), Keys.LAYOUT);
    long start = System.nanoTime();
    for (int i = 0; i < held; i++) {
      filter.add(pool[i]);
    }
    long filled = System.nanoTime();
    long last = filled;
    long longest = 0;
    int swaps = TURNOVERS * held;
    for (int i = 0; i < swaps; i++) {
      filter.remove(pool[i % pool.length]);
      filter.add(pool[(i + held) % pool.length]);
      long now = System.nanoTime();
      longest = Math.max(longest, now - last);
      last = now;
    }
    for (int i = swaps; i < swaps + held; i++) {
      if (!filter.mightMatch(pool[i % pool.length].toKey(Keys.WORDS))) {
        throw Score.falseNegative();
      }
    }
    return new double[] {
      (double) (filled - start) / held, (last - filled) / (2.0 * swaps), longest / 1e6
    };
  }

  private static void timeCuts(Workbench bench, Table table, String label, List<Rule> rules) {
    bench.progress("updates: cutting " + label);
    Policy policy = new Policy(rules, List.of());
    PolicyIndex index = new PolicyIndex(policy);
    SplittableRandom random = new SplittableRandom(1);
    long[][] keys = new long[PUNTS][Keys.WORDS];
    long winners = 0;
    for (long[] key : keys) {
      Packets.within(rules.get(random.nextInt(rules.size())), random, key);
      winners += index.winner(key);
    }
    List<Spread> nanos =
        Rounds.inTurn(
            PUNTS,
            winners,
            () -> {
              EntryCutter cutter = new EntryCutter(index);
              long sum = 0;
              for (long[] key : keys) {
                sum += cutter.cut(key, Mask.of()).winner().number();
              }
              return sum;
            });
    table.row(label, rules.size(), nanos.getFirst());
  }
}
