package io.bloomgate.lab.bench.filters;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.generate.Zipf;
import io.bloomgate.lab.replay.CachedTable;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.tables.TableSettings;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * The controller's logic caches a policy in a TCAM. Traffic picks rules by Zipf's law, and gives
 * each packet fresh random bits within its rule. A second cache takes the widest safe entries for
 * the same packets, to compare hit rates with.
 */
final class CacheWorkload {
  static final int ENTRIES = TableSettings.DEFAULT_CAPACITY;

  /** Each stage is scored for as long as the cache takes to turn over so often. */
  private static final int SCORED_TURNOVERS = 2;

  private static final int MOST_PACKETS_PER_MISS = 1_000;

  /** The packets of a run, and how many hit in each of its caches. */
  record Hits(long packets, long ofFilterMinded, long ofWidest) {
    Hits plus(Hits other) {
      return new Hits(
          packets + other.packets,
          ofFilterMinded + other.ofFilterMinded,
          ofWidest + other.ofWidest);
    }
  }

  private final List<Rule> rules;
  private final List<Contender> contenders;
  private final List<Filter> filters;
  private final SplittableRandom random;
  private final Zipf popularity;
  private final CachedTable filterMinded;
  private final CachedTable widest;
  private final long[] key = Keys.empty();
  private long packets;
  private long misses;
  private long missesOfWidest;

  private CacheWorkload(PolicyIndex index, List<Contender> contenders, long seed) {
    this.rules = index.policy().rules();
    this.contenders = contenders;
    filters = contenders.stream().map(one -> one.newFilter(ENTRIES, ENTRIES, seed)).toList();
    filterMinded = new CachedTable(index, ENTRIES, SteerFilter.DEFAULT_BANK_ROWS, Eviction.OLDEST);
    FilterSettings none = new FilterSettings("none", 0, ENTRIES, 0);
    widest = new CachedTable(index, none, SteerFilter.DEFAULT_BANK_ROWS, Eviction.OLDEST);
    random = new SplittableRandom(seed);
    popularity = new Zipf(rules.size(), 1.0, random);
  }

  /** Runs one seed, and adds to each contender's scores. */
  static Hits run(PolicyIndex index, List<Contender> contenders, long seed) {
    CacheWorkload workload = new CacheWorkload(index, contenders, seed);
    workload.runFor(1, contender -> new Score());
    workload.runFor(SCORED_TURNOVERS, Contender::fresh);
    workload.runFor(InstalledWorkload.TURNOVERS - SCORED_TURNOVERS, contender -> new Score());
    workload.runFor(SCORED_TURNOVERS, Contender::churned);
    long packets = workload.packets;
    return new Hits(packets, packets - workload.misses, packets - workload.missesOfWidest);
  }

  private void runFor(int turnovers, Function<Contender, Score> stage) {
    List<Score> scores = contenders.stream().map(stage).toList();
    long end = misses + (long) turnovers * ENTRIES;
    while (misses < end) {
      if (++packets > MOST_PACKETS_PER_MISS * end) {
        throw new InputException("the cache holds nearly the whole policy, and leaves no misses");
      }
      Packets.within(rules.get(popularity.next(random)), random, key);
      if (!widest.hits(key)) {
        missesOfWidest++;
        widest.missed(key);
      }
      boolean hit = filterMinded.hits(key);
      misses += hit ? 0 : 1;
      Tcam.Change change = hit ? Tcam.Change.NONE : filterMinded.missed(key);
      for (int i = 0; i < filters.size(); i++) {
        if (hit) {
          scores.get(i).hit(filters.get(i), key);
        } else {
          scores.get(i).miss(filters.get(i), key);
        }
        change.applyTo(filters.get(i));
      }
    }
    for (int i = 0; i < filters.size(); i++) {
      scores.get(i).finish(filters.get(i), contenders.get(i).budget(ENTRIES));
    }
  }
}
