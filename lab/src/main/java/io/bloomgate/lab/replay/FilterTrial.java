package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Probe;
import io.bloomgate.tables.LookupCounts;
import java.util.ArrayList;
import java.util.List;

/** One filter at one size, and what it has done in a {@link Replay}. */
public final class FilterTrial {
  private static final int MOST_SNAPSHOTS = 64;

  private final Tcam tcam;
  private final FilterSettings settings;
  private final double bitsPerRule;
  private final List<LookupCounts> snapshots = new ArrayList<>();
  private Filter filter;
  private long packetsPerSnapshot = 64;
  private long packets;
  private long negatives;
  private long falsePositives;
  private long falseNegatives;
  private long wordsRead;
  private long wordsReadByMisses;

  public FilterTrial(Tcam tcam, String name, double bitsPerRule, long seed) {
    this.tcam = tcam;
    this.bitsPerRule = bitsPerRule;
    settings = tcam.settings(name, bitsPerRule, seed);
  }

  void install() {
    filter = tcam.newFilter(settings);
  }

  void take(Batch batch) {
    for (int i = 0; i < batch.size; i++) {
      int probe = filter.probe(batch.keys[i]);
      int stopped = Probe.passed(probe) ? 0 : 1;
      wordsRead += Probe.wordsRead(probe);
      if (batch.changes[i] == null) {
        falseNegatives += stopped;
      } else {
        negatives += stopped;
        falsePositives += 1 - stopped;
        wordsReadByMisses += Probe.wordsRead(probe);
        batch.changes[i].applyTo(filter);
      }
      if ((++packets & (packetsPerSnapshot - 1)) == 0) {
        takeSnapshot();
      }
    }
  }

  /** When there are too many, every other one goes and they come half as often. */
  private void takeSnapshot() {
    snapshots.add(counts());
    if (snapshots.size() == MOST_SNAPSHOTS) {
      for (int i = MOST_SNAPSHOTS - 2; i >= 0; i -= 2) {
        snapshots.remove(i);
      }
      packetsPerSnapshot *= 2;
    }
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
    long hits = packets - negatives - falsePositives;
    long audited = negatives + falseNegatives;
    return new LookupCounts(
        hits, negatives, falsePositives, falseNegatives, audited, wordsRead, wordsReadByMisses);
  }

  /** The counts at even steps through the traffic, and at its end. */
  List<LookupCounts> history() {
    List<LookupCounts> history = new ArrayList<>(snapshots);
    if (packets % packetsPerSnapshot != 0) {
      history.add(counts());
    }
    return history;
  }
}
