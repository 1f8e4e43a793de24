package io.bloomgate.lab.bench.filters;

import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.Filter;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * A seeded part of a pool of rules is installed, with no controller. Misses are packets of the
 * pool's other rules. Churn swaps a random installed rule for a random other one.
 */
final class InstalledWorkload {
  static final int TURNOVERS = 10;

  private static final int MISSES = 20_000;
  private static final int MOST_DRAWS_PER_MISS = 200;

  private final List<Contender> contenders;
  private final List<Filter> filters;
  private final SplittableRandom random;

  /** The installed rules come first. */
  private final List<Rule> pool;

  private final int size;

  private InstalledWorkload(List<Rule> rules, int size, List<Contender> contenders, long seed) {
    this.contenders = contenders;
    this.size = size;
    random = new SplittableRandom(seed);
    pool = new ArrayList<>(rules);
    Collections.shuffle(pool, random);
    int entries = installed().stream().mapToInt(rule -> rule.expand().size()).sum();
    filters = contenders.stream().map(one -> one.newFilter(size, entries, seed)).toList();
  }

  /** Runs one seed, and adds to each contender's scores. */
  static void run(List<Rule> pool, int size, List<Contender> contenders, long seed) {
    if (size < 1 || size >= pool.size()) {
      throw new InputException("cannot install " + size + " of " + pool.size() + " rules");
    }
    InstalledWorkload workload = new InstalledWorkload(pool, size, contenders, seed);
    workload.installed().forEach(workload::add);
    workload.score(Contender::fresh);
    workload.churn();
    workload.score(Contender::churned);
  }

  private List<Rule> installed() {
    return pool.subList(0, size);
  }

  private void add(Rule rule) {
    rule.expand().forEach(match -> filters.forEach(filter -> filter.add(match.pattern())));
  }

  private void remove(Rule rule) {
    rule.expand().forEach(match -> filters.forEach(filter -> filter.remove(match.pattern())));
  }

  private void churn() {
    for (int i = 0; i < TURNOVERS * size; i++) {
      int leaving = random.nextInt(size);
      int coming = random.nextInt(size, pool.size());
      remove(pool.get(leaving));
      add(pool.get(coming));
      Collections.swap(pool, leaving, coming);
    }
  }

  private void score(Function<Contender, Score> stage) {
    PolicyIndex table = new PolicyIndex(new Policy(installed(), List.of()));
    long[] key = Keys.empty();
    for (Rule rule : installed()) {
      Packets.within(rule, random, key);
      if (!filters.stream().allMatch(filter -> filter.mightMatch(key))) {
        throw Score.falseNegative();
      }
    }
    int misses = 0;
    for (int draws = 0; misses < MISSES; draws++) {
      if (draws > MOST_DRAWS_PER_MISS * MISSES) {
        throw new InputException("the installed rules leave too few misses to measure");
      }
      Packets.within(pool.get(random.nextInt(size, pool.size())), random, key);
      if (!table.matchesAny(key)) {
        misses++;
        for (int i = 0; i < filters.size(); i++) {
          stage.apply(contenders.get(i)).miss(filters.get(i), key);
        }
      }
    }
    for (int i = 0; i < filters.size(); i++) {
      stage.apply(contenders.get(i)).finish(filters.get(i), contenders.get(i).budget(size));
    }
  }
}
