package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.lab.report.Spread;
import java.util.function.Supplier;

/**
 * One table's way through a history: it is loaded, and asked for all addresses before, during and
 * after the updates. "During" asks for a hundredth of them after each hundredth of the updates.
 */
final class EngineTrial {
  private static final int SLICES = 100;

  final long[] before;
  final long[] during;
  final long[] after;
  final double loadSeconds;
  final double updatesPerSecond;
  final Spread nanosPerSearch;
  final Footprint loaded;
  final int prefixes;

  EngineTrial(Supplier<RouteTable> empty, RouteHistory history, AddressList addresses) {
    int count = addresses.size();
    before = new long[count];
    during = new long[count];
    after = new long[count];
    long start = System.nanoTime();
    RouteTable table = history.table().loadInto(empty.get());
    loadSeconds = (System.nanoTime() - start) / 1e9;
    loaded = table.footprint();
    prefixes = table.size();

    long beforeNanos = timeSearches(table, addresses, 0, count, before);
    long duringNanos = 0;
    long updateNanos = 0;
    RouteList updates = history.updates();
    for (int slice = 0; slice < SLICES; slice++) {
      start = System.nanoTime();
      for (int i = edge(updates.size(), slice); i < edge(updates.size(), slice + 1); i++) {
        updates.apply(i, table);
      }
      updateNanos += System.nanoTime() - start;
      duringNanos +=
          timeSearches(table, addresses, edge(count, slice), edge(count, slice + 1), during);
    }
    long afterNanos = timeSearches(table, addresses, 0, count, after);
    updatesPerSecond = EngineFigures.per(updates.size(), updateNanos) * 1e9;
    nanosPerSearch =
        Spread.of(
            EngineFigures.per(beforeNanos, count),
            EngineFigures.per(duringNanos, count),
            EngineFigures.per(afterNanos, count));
  }

  private static int edge(int count, int slice) {
    return (int) ((long) count * slice / SLICES);
  }

  private static long timeSearches(
      RouteTable table, AddressList addresses, int from, int to, long[] answers) {
    long start = System.nanoTime();
    addresses.search(table, from, to, answers);
    return System.nanoTime() - start;
  }

  /** How many of all its answers are not those of another trial. */
  long differencesFrom(EngineTrial other) {
    return differences(before, other.before)
        + differences(during, other.during)
        + differences(after, other.after);
  }

  static long differences(long[] answers, long[] others) {
    long count = 0;
    for (int i = 0; i < answers.length; i++) {
      count += Answer.value(answers[i]) == Answer.value(others[i]) ? 0 : 1;
    }
    return count;
  }
}
