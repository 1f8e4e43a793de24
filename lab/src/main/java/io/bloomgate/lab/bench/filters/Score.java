package io.bloomgate.lab.bench.filters;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Probe;
import io.bloomgate.lab.bench.WrongAnswerException;

/** What one kind of filter did at one stage of a workload, summed over its seeds. */
final class Score {
  private long misses;
  private long passed;
  private long lookups;
  private long wordsRead;
  private double shadowBytesPerEntry;
  private int tables;

  void miss(Filter filter, long[] key) {
    misses++;
    passed += look(filter, key) ? 1 : 0;
  }

  void hit(Filter filter, long[] key) {
    if (!look(filter, key)) {
      throw falseNegative();
    }
  }

  static WrongAnswerException falseNegative() {
    return new WrongAnswerException("a filter stopped a packet that matches a rule");
  }

  private boolean look(Filter filter, long[] key) {
    int probe = filter.probe(key);
    lookups++;
    wordsRead += Probe.wordsRead(probe);
    return Probe.passed(probe);
  }

  /** Ends one seed's part. */
  void finish(Filter filter, long budget) {
    FilterStatistics statistics = filter.statistics();
    if (statistics.bits() > budget) {
      throw new WrongAnswerException(
          "a filter took " + statistics.bits() + " bits of a budget of " + budget);
    }
    shadowBytesPerEntry += (double) statistics.shadowBytes() / statistics.rules();
    tables++;
  }

  double percentPassed() {
    return 100.0 * passed / misses;
  }

  double wordsPerLookup() {
    return (double) wordsRead / lookups;
  }

  double shadowBytesPerEntry() {
    return shadowBytesPerEntry / tables;
  }
}
