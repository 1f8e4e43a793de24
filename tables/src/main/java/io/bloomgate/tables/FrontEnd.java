package io.bloomgate.tables;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.OpenFilter;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.filters.internal.steer.Walks;
import io.bloomgate.rules.Keys;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.TableShape;
import io.bloomgate.tables.energy.TcamShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A filter as a table sees it: something that names the banks to search. {@code steer} divides the
 * TCAM into many. Behind any other filter the whole table is one bank, which it names or does not.
 */
public final class FrontEnd {
  private final Filter filter;

  /** The same filter if it names banks, and else null. */
  private final SteerFilter steer;

  private final Operations rowWrites = new Operations();
  private List<Entry> unplanned = new ArrayList<>();
  private long movesCounted;
  private volatile TableShape shape = TcamShape.unbanked(0, 0);

  /** An empty filter before a TCAM for so many entries. */
  public FrontEnd(FilterSettings settings, int capacity, int bankRows) {
    FilterSettings forTcam =
        new FilterSettings(settings.name(), settings.bits(), capacity, settings.seed());
    boolean steers = settings.name().equals(SteerFilter.NAME);
    steer = steers ? new SteerFilter(forTcam, Keys.LAYOUT, bankRows) : null;
    filter = steers ? steer : Filters.create(settings, Keys.LAYOUT);
  }

  public Filter filter() {
    return filter;
  }

  /** The filter, if it names banks. */
  public Optional<SteerFilter> steer() {
    return Optional.ofNullable(steer);
  }

  /** Takes the entries that a table starts with. Their rows are not counted as written. */
  public void load(List<Pattern> patterns, int[] priorities) {
    if (steer == null) {
      filter.addAll(patterns);
    } else {
      steer.addAll(patterns, priorities);
    }
  }

  public void add(Pattern pattern, int priority) {
    if (steer == null) {
      filter.add(pattern);
    } else {
      steer.add(pattern, priority);
    }
    shape.write(rowWrites, 1);
  }

  /** Adds a burst's entries. {@code steer} names every bank from now until {@link #plan}. */
  void addUnplanned(List<? extends Entry> entries) {
    if (steer == null) {
      filter.addAll(entries.stream().map(Entry::pattern).toList());
    } else {
      steer.holdOpen(true);
      unplanned.addAll(entries);
    }
    shape.write(rowWrites, entries.size());
  }

  boolean hasUnplanned() {
    return !unplanned.isEmpty();
  }

  /** Gives the unplanned rows their banks. Each stood wherever there was room, and is moved. */
  void plan() {
    load(
        unplanned.stream().map(Entry::pattern).toList(),
        unplanned.stream().mapToInt(Entry::priority).toArray());
    if (shape instanceof TcamShape tcam) {
      tcam.move(rowWrites, unplanned.size());
    }
    unplanned = new ArrayList<>();
    steer.holdOpen(false);
  }

  public void remove(Pattern pattern, int priority) {
    if (steer == null) {
      filter.remove(pattern);
    } else {
      steer.remove(pattern, priority);
    }
  }

  /** Tells it what would hold the table's entries if there were no filter. */
  public void reshape(TableShape plain) {
    countMoves();
    shape =
        steer != null && plain instanceof TcamShape tcam
            ? new TcamShape(steer.banks(), steer.bankRows(), tcam.keyBits())
            : plain;
  }

  private void countMoves() {
    if (steer != null && shape instanceof TcamShape tcam) {
      tcam.move(rowWrites, Math.toIntExact(steer.moves() - movesCounted));
      movesCounted = steer.moves();
    }
  }

  /** What holds the entries behind this filter. */
  public TableShape shape() {
    return shape;
  }

  /** All that adds, removes and moves have done on the chip. */
  public Operations updates() {
    countMoves();
    return filter.updates().plus(rowWrites);
  }

  /** Asks the filter, counts its work, and returns a {@link Probe}. Any thread may. */
  public int probe(long[] key, BankSet named, Operations done) {
    return steer == null ? filter.probe(key, done) : steer.name(key, named, done);
  }

  boolean probesBatches() {
    return steer != null || filter instanceof OpenFilter;
  }

  /** Probes a batch, and counts nothing. False if a change came between. */
  boolean probeAll(long[][] keys, int count, Walks walks) {
    if (steer == null) {
      walks.nameAll(count, 1);
      return true;
    }
    return steer.nameAll(keys, count, walks);
  }

  /** Counts the search of the banks that a probe has named. */
  public void countSearch(int probe, BankSet named, Operations done) {
    shape.search(done, steer != null ? named.size() : Probe.passed(probe) ? 1 : 0);
  }

  /** Whether a key would miss the row of this priority that it matches, which is a fault. */
  public boolean leavesOut(long[] key, int priority, BankSet scratch) {
    return steer == null ? !filter.mightMatch(key) : steer.leavesOut(key, priority, scratch);
  }

  public boolean namesBanks() {
    return steer != null;
  }
}
