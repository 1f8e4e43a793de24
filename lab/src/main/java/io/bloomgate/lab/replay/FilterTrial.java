package io.bloomgate.lab.replay;

import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.tables.FrontEnd;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.energy.KeyWidth;
import io.bloomgate.tables.energy.TableShape;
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
  private final BankSet named = new BankSet();

  /**
   * A cache that cuts its entries to fit this very filter; null if it shares the replay's table.
   */
  private final CachedTable ownCache;

  private FrontEnd front;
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
    ownCache =
        tcam instanceof CachedTable cache && name.equals(SteerFilter.NAME)
            ? cache.behind(settings)
            : null;
  }

  boolean sharesTable() {
    return ownCache == null;
  }

  /** Loading the first entries is not counted, or short traffic would be charged most for it. */
  void install() {
    front = sharesTable() ? tcam.newFrontEnd(settings) : ownCache.table().front();
    tcam.firstEntries().forEach(keyWidth::add);
    resize(tcam.firstEntries().size());
    byLoading = front.updates();
  }

  void take(Batch batch) {
    for (int i = 0; i < batch.size; i++) {
      long[] key = batch.keys[i];
      boolean hit = sharesTable() ? batch.changes[i] == null : ownCache.hits(key);
      Operations done = hit ? byHits : byMisses;
      int probe = front.probe(key, named, done);
      int stopped = Probe.passed(probe) ? 0 : 1;
      front.countSearch(probe, named, done);
      shape.search(hit ? baselineOfHits : baselineOfMisses, 1);
      wordsRead += Probe.wordsRead(probe);
      if (hit) {
        falseNegatives += stopped == 1 || isLeftOut(key) ? 1 : 0;
      } else {
        negatives += stopped;
        falsePositives += 1 - stopped;
        wordsReadByMisses += Probe.wordsRead(probe);
        apply(sharesTable() ? batch.changes[i] : ownCache.missed(key));
      }
      if ((++packets & (packetsPerSnapshot - 1)) == 0) {
        takeSnapshot();
      }
    }
  }

  private boolean isLeftOut(long[] key) {
    return front.namesBanks() && front.leavesOut(key, tcam.winningPriority(key), named);
  }

  private void apply(Tcam.Change change) {
    for (Pattern evicted : change.evicted()) {
      if (sharesTable()) {
        front.remove(evicted, SwitchCache.PRIORITY);
      }
      keyWidth.remove(evicted);
      resize(shape.rows() - 1);
      updates++;
    }
    if (change.added() != null) {
      keyWidth.add(change.added());
      resize(shape.rows() + 1);
      if (sharesTable()) {
        front.add(change.added(), SwitchCache.PRIORITY);
      }
      shape.write(rowWrites, 1);
      updates++;
    }
  }

  private void resize(int entries) {
    shape = TcamShape.unbanked(entries, keyWidth.bits());
    front.reshape(shape);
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
    return front.filter().statistics();
  }

  /** Every negative, and every hit's banks, were checked against the table. */
  public LookupCounts counts() {
    long hits = packets - negatives - falsePositives;
    long audited = negatives + falseNegatives;
    return new LookupCounts(
        hits, negatives, falsePositives, falseNegatives, audited, wordsRead, wordsReadByMisses);
  }

  FilterSettings settings() {
    return settings;
  }

  TableShape shape() {
    return front.shape();
  }

  Usage usageOfHits() {
    return Usage.ofLookups(byHits, baselineOfHits, counts().hits(), wordsRead - wordsReadByMisses);
  }

  /** With the updates that they caused. */
  Usage usageOfMisses() {
    Operations byUpdates = front.updates().minus(byLoading);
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
