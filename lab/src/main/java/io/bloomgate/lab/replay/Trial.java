package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Probe;
import io.bloomgate.tables.LookupCounts;

/** One filter at one size, and what it has done so far. */
public final class Trial {
  private final FilterSettings settings;
  private final double bitsPerRule;
  private final Filter filter;
  private long hits;
  private long negatives;
  private long falsePositives;
  private long falseNegatives;
  private long wordsReadByHits;
  private long wordsReadByMisses;

  public Trial(Tcam tcam, String name, double bitsPerRule, long seed) {
    this.bitsPerRule = bitsPerRule;
    settings = tcam.settings(name, bitsPerRule, seed);
    filter = tcam.newFilter(settings);
  }

  void hit(long[] key) {
    int probe = filter.probe(key);
    hits++;
    falseNegatives += Probe.passed(probe) ? 0 : 1;
    wordsReadByHits += Probe.wordsRead(probe);
  }

  void miss(long[] key, Tcam.Change change) {
    int probe = filter.probe(key);
    negatives += Probe.passed(probe) ? 0 : 1;
    falsePositives += Probe.passed(probe) ? 1 : 0;
    wordsReadByMisses += Probe.wordsRead(probe);
    change.applyTo(filter);
  }

  public String name() {
    return settings.name();
  }

  /** The budget that was asked for. */
  public double bitsPerRule() {
    return bitsPerRule;
  }

  public FilterStatistics statistics() {
    return filter.statistics();
  }

  /** Every negative was checked against the table. */
  public LookupCounts counts() {
    return new LookupCounts(
        hits,
        negatives,
        falsePositives,
        falseNegatives,
        negatives + falseNegatives,
        wordsReadByHits + wordsReadByMisses,
        wordsReadByMisses);
  }
}
