package io.bloomgate.lab.bench.energy;

import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.lab.bench.WrongAnswerException;
import io.bloomgate.lab.replay.CachedTable;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.Keys;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReader;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.Usage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The controller's cache of 2,000 entries, in the switch's table with one filter, from empty. */
final class CacheRun {
  static final int ENTRIES = TableSettings.DEFAULT_CAPACITY;

  private static final int TURNOVERS = 10;

  /** A policy that nearly fits is never turned over, so its warming ends here. */
  private static final int MOST_WARMING_PACKETS = 300_000;

  private static final int SCORED_PACKETS = 40_000;
  private static final int KEPT_KEYS = 4_000;
  private static final int AUDIT_EVERY = 16;

  private final CachedTable cache;
  private final FilteredTable<Entry> table;
  private final List<long[]> lastKeys = new ArrayList<>();
  private Usage scored;
  private int punts;

  CacheRun(PolicyIndex policy, String filter, Eviction eviction, long seed) {
    var settings = FilterSettings.sizedFor(filter, ENTRIES, seed);
    cache = new CachedTable(policy, settings, SteerFilter.DEFAULT_BANK_ROWS, eviction);
    table = cache.table();
  }

  /** Runs until the table has turned over ten times, and returns the packets that it took. */
  int warm(Traffic traffic) throws IOException {
    long[] key = Keys.empty();
    int packets = 0;
    while (punts < TURNOVERS * ENTRIES && packets < MOST_WARMING_PACKETS && traffic.next(key)) {
      take(key);
      packets++;
    }
    return packets;
  }

  /** Runs so many packets, or all, and returns the punts among them. */
  int punts(Traffic traffic, int packets) throws IOException {
    long[] key = Keys.empty();
    punts = 0;
    for (int i = 0; i < packets && traffic.next(key); i++) {
      take(key);
    }
    return punts;
  }

  /** Runs the packets that count, and returns the percentage of them that were punted. */
  double score(Traffic traffic) throws IOException {
    TableReader<Entry> reader = table.newReader(AUDIT_EVERY);
    final Usage before = table.usage();
    long[] key = Keys.empty();
    punts = 0;
    for (int left = SCORED_PACKETS; left > 0 && traffic.next(key); left--) {
      reader.lookup(key);
      take(key);
      if (left <= KEPT_KEYS) {
        lastKeys.add(key.clone());
      }
    }
    if (table.counts().falseNegatives() > 0) {
      throw new WrongAnswerException("a filter left out a packet's winner");
    }
    scored = table.usage().minus(before);
    return 100.0 * punts / SCORED_PACKETS;
  }

  private void take(long[] key) {
    if (!cache.hits(key)) {
      cache.missed(key);
      punts++;
    }
  }

  /** On the scored packets, with the updates that they caused. */
  Spent spent() {
    double moves = (double) scored.byUpdates().get(Operation.MOVE) / Math.max(1, scored.updates());
    return Spent.of(scored, table.front().shape().rows(), ENTRIES, moves);
  }

  /** On the entries that the run left, and its last packets. */
  Spent byIndexTcam() {
    return Spent.byIndexTcam(table.entries().stream().map(Entry::pattern).toList(), lastKeys);
  }
}
