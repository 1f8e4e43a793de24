package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A bounded record of a replay's misses, on which filters of other sizes can be tried without the
 * traffic. Of a table that never changes it keeps a fair sample; of a cache, the first misses.
 */
public final class MissLog {
  private static final int MOST_MISSES = 100_000;

  /** Each of a cache's misses changes the filter, which is slow, so fewer are kept of those. */
  private static final int LEAST_CACHE_MISSES = 20_000;

  private static final int TURNOVERS = 10;
  private static final int FALSE_POSITIVES_TO_SEE = 200;
  private static final double USUAL_RATE = 0.01;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Miss(long[] key, Tcam.Change change) {}

  private final Tcam tcam;
  private final List<Miss> misses = new ArrayList<>();
  private final SplittableRandom sampler = new SplittableRandom(0);
  private final int room;
  private long seen;

  public MissLog(Tcam tcam) {
    this(tcam, USUAL_RATE);
  }

  private MissLog(Tcam tcam, double rate) {
    this.tcam = tcam;
    double enough = Math.max(FALSE_POSITIVES_TO_SEE / rate, (double) TURNOVERS * tcam.capacity());
    room =
        tcam instanceof CachedTable
            ? (int) Math.clamp(enough, LEAST_CACHE_MISSES, MOST_MISSES)
            : MOST_MISSES;
  }

  public static MissLog of(Tcam tcam, Traffic traffic) throws IOException {
    return of(tcam, traffic, USUAL_RATE);
  }

  /** Runs traffic through the table alone, and keeps misses enough to measure such a rate. */
  public static MissLog of(Tcam tcam, Traffic traffic, double rate) throws IOException {
    MissLog log = new MissLog(tcam, rate);
    long[] key = Keys.empty();
    while (!(tcam instanceof CachedTable && log.size() == log.room) && traffic.next(key)) {
      if (!tcam.hits(key)) {
        log.add(key, tcam.missed(key));
      }
    }
    return log;
  }

  void addAll(Batch batch) {
    for (int i = 0; i < batch.size; i++) {
      if (batch.changes[i] != null) {
        add(batch.keys[i], batch.changes[i]);
      }
    }
  }

  private void add(long[] key, Tcam.Change change) {
    seen++;
    if (misses.size() < room) {
      misses.add(new Miss(key.clone(), change));
    } else if (tcam instanceof WholeTable) {
      long place = sampler.nextLong(seen);
      if (place < room) {
        misses.set((int) place, new Miss(key.clone(), change));
      }
    }
  }

  public Tcam tcam() {
    return tcam;
  }

  public int size() {
    return misses.size();
  }

  /** The share of the recorded misses that a filter passes. */
  public double falsePositiveRate(FilterSettings settings) {
    return shareThatPasses(tcam.newFrontEnd(settings).filter());
  }

  /** The same, or infinity if the filter cannot be built in so few bits, and takes more. */
  double falsePositiveRateWithinBudget(FilterSettings settings) {
    Filter filter = tcam.newFrontEnd(settings).filter();
    double rate = shareThatPasses(filter);
    return filter.statistics().bits() <= settings.bits() ? rate : Double.POSITIVE_INFINITY;
  }

  private double shareThatPasses(Filter filter) {
    int passed = 0;
    for (Miss miss : misses) {
      passed += filter.mightMatch(miss.key) ? 1 : 0;
      miss.change.applyTo(filter);
    }
    return (double) passed / Math.max(1, misses.size());
  }
}
