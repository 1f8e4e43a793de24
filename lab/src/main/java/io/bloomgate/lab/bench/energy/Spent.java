package io.bloomgate.lab.bench.energy;

import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.tables.energy.KeyWidth;
import io.bloomgate.tables.energy.SiliconPrices;
import io.bloomgate.tables.energy.TcamShape;
import io.bloomgate.tables.energy.Usage;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What one design spent on one table, against an unbanked TCAM with the same entries.
 *
 * @param rows the percentage of that TCAM's rows that a lookup searched
 * @param saved the percentage of its energy that was saved
 * @param spare the rows beyond the table's capacity, as a percentage of it
 * @param moves the rows moved for each add or remove
 */
record Spent(double rows, double saved, double spare, double moves) {
  static Spent of(Usage usage, int tcamRows, int capacity, double moves) {
    return new Spent(
        100.0 * usage.byLookups().get(Operation.ROW) / usage.baselineLookups().get(Operation.ROW),
        100 * SiliconPrices.DEFAULT.price(usage).saving(),
        Math.max(0, 100.0 * tcamRows / capacity - 100),
        moves);
  }

  /** The TCAM that holds these entries with no filter. */
  static TcamShape unbanked(List<Pattern> entries) {
    KeyWidth width = new KeyWidth();
    entries.forEach(width::add);
    return TcamShape.unbanked(entries.size(), width.bits());
  }

  /** For lookups alone. */
  static Usage usage(Operations done, TcamShape unbanked, int lookups) {
    Operations baseline = new Operations();
    for (int i = 0; i < lookups; i++) {
      unbanked.search(baseline, 1);
    }
    return Usage.ofLookups(done, baseline, lookups, 0);
  }

  /** An {@link IndexTcam} with banks of 32 to 512 rows, whichever saves most. */
  static Spent byIndexTcam(List<Pattern> entries, List<long[]> keys) {
    TcamShape unbanked = unbanked(entries);
    return IntStream.of(32, 64, 128, 512)
        .mapToObj(
            bankRows -> {
              IndexTcam tcam = new IndexTcam(entries, bankRows, unbanked.keyBits());
              Operations done = new Operations();
              keys.forEach(key -> tcam.search(key, done));
              return of(usage(done, unbanked, keys.size()), tcam.rows(), entries.size(), 0);
            })
        .max(Comparator.comparingDouble(Spent::saved))
        .orElseThrow();
  }

  static Spent mean(List<Spent> runs) {
    return new Spent(
        mean(runs, Spent::rows),
        mean(runs, Spent::saved),
        mean(runs, Spent::spare),
        mean(runs, Spent::moves));
  }

  static <T> double mean(List<T> runs, ToDoubleFunction<T> figure) {
    return runs.stream().mapToDouble(figure).average().orElseThrow();
  }
}
