package io.bloomgate.lab.bench.filters;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Mask;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.generate.Zipf;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.cache.Cut;
import io.bloomgate.tables.cache.EntryCache;
import io.bloomgate.tables.cache.EntryCutter;
import io.bloomgate.tables.cache.PolicyIndex;
import io.bloomgate.tables.classify.Entry;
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

  private static final class Cache {
    final FilteredTable<Entry> table =
        new FilteredTable<>(
            ENTRIES, TableSettings.tcamBehind(new FilterSettings("none", 0, ENTRIES, 0)));
    final EntryCache<Entry> entries = new EntryCache<>(table);
    long misses;

    Tcam.Change admit(Cut cut) {
      misses++;
      Entry entry = new Entry(new Flow(cut.match(), EntryCache.PRIORITY, 0, Instructions.DROP));
      Entry evicted = entries.admit(entry);
      return new Tcam.Change(evicted == null ? null : evicted.pattern(), entry.pattern());
    }
  }

  private final List<Rule> rules;
  private final List<Contender> contenders;
  private final List<Filter> filters;
  private final EntryCutter cutter;
  private final SplittableRandom random;
  private final Zipf popularity;
  private final Cache filterMinded = new Cache();
  private final Cache widest = new Cache();
  private final long[] key = Keys.empty();
  private long packets;

  private CacheWorkload(PolicyIndex index, List<Contender> contenders, long seed) {
    this.rules = index.policy().rules();
    this.contenders = contenders;
    filters = contenders.stream().map(one -> one.newFilter(ENTRIES, ENTRIES, seed)).toList();
    cutter = new EntryCutter(index, ENTRIES);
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
    return new Hits(
        packets, packets - workload.filterMinded.misses, packets - workload.widest.misses);
  }

  private void runFor(int turnovers, Function<Contender, Score> stage) {
    List<Score> scores = contenders.stream().map(stage).toList();
    long end = filterMinded.misses + (long) turnovers * ENTRIES;
    while (filterMinded.misses < end) {
      if (++packets > MOST_PACKETS_PER_MISS * end) {
        throw new InputException("the cache holds nearly the whole policy, and leaves no misses");
      }
      Packets.within(rules.get(popularity.next(random)), random, key);
      if (widest.table.search(key) == null) {
        widest.admit(cutter.widest(key, Mask.of()));
      }
      boolean hit = filterMinded.table.search(key) != null;
      Tcam.Change change = hit ? Tcam.Change.NONE : filterMinded.admit(cutter.cut(key));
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
