package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.energy.KeyWidth;
import io.bloomgate.tables.energy.TcamShape;
import io.bloomgate.tables.energy.Usage;
import java.util.ArrayList;
import java.util.List;

/** One filter at one size, and what it has done in a {@link Replay}. */
public final class FilterTrial {
  private static final int MOST_SNAPSHOTS = 64;

  private final Tcam tcam;
  private final FilterSettings settings;
  private final double bitsPerRule;
  private final List<LookupCounts> snapshots = new ArrayList<>();
  private final KeyWidth keyWidth = new KeyWidth();
  private final Operations byHits = new Operations();
  private final Operations byMisses = new Operations();
  private final Operations baselineOfHits = new Operations();
  private final Operations baselineOfMisses = new Operations();
  private final Operations rowWrites = new Operations();
  private Filter filter;
  private Operations byLoading;
  private TcamShape shape;
  private long updates;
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

  /** Loading the first entries is not counted, or short traffic would be charged most for it. */
  void install() {
    filter = tcam.newFilter(settings);
    byLoading = filter.updates();
    tcam.firstEntries().forEach(keyWidth::add);
    shape = TcamShape.unbanked(tcam.firstEntries().size(), keyWidth.bits());
  }

  void take(Batch batch) {
    for (int i = 0; i < batch.size; i++) {
      boolean hit = batch.changes[i] == null;
      Operations done = hit ? byHits : byMisses;
      int probe = filter.probe(batch.keys[i], done);
      int stopped = Probe.passed(probe) ? 0 : 1;
      shape.search(done, 1 - stopped);
      shape.search(hit ? baselineOfHits : baselineOfMisses, 1);
      wordsRead += Probe.wordsRead(probe);
      if (hit) {
        falseNegatives += stopped;
      } else {
        negatives += stopped;
        falsePositives += 1 - stopped;
        wordsReadByMisses += Probe.wordsRead(probe);
        apply(batch.changes[i]);
      }
      if ((++packets & (packetsPerSnapshot - 1)) == 0) {
        takeSnapshot();
      }
    }
  }

  private void apply(Tcam.Change change) {
    change.applyTo(filter);
    if (change.evicted() != null) {
      keyWidth.remove(change.evicted());
      shape = TcamShape.unbanked(shape.rows() - 1, keyWidth.bits());
      updates++;
    }
    if (change.added() != null) {
      keyWidth.add(change.added());
      shape = TcamShape.unbanked(shape.rows() + 1, keyWidth.bits());
      shape.write(rowWrites, 1);
      updates++;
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

  FilterSettings settings() {
    return settings;
  }

  TcamShape shape() {
    return shape;
  }

  Usage usageOfHits() {
    return Usage.ofLookups(byHits, baselineOfHits, counts().hits(), wordsRead - wordsReadByMisses);
  }

  /** With the updates that they caused. */
  Usage usageOfMisses() {
    Operations byUpdates = filter.updates().minus(byLoading).plus(rowWrites);
    return Usage.ofLookups(byMisses, baselineOfMisses, counts().misses(), wordsReadByMisses)
        .plus(Usage.ofUpdates(byUpdates, rowWrites, updates));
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
