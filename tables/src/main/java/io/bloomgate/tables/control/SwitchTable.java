package io.bloomgate.tables.control;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.cache.EntryCache;
import io.bloomgate.tables.classify.Entry;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The controller's copy of a switch's table and filter. Each change is made here, and then sent.
 */
final class SwitchTable {
  /** The table-miss entry. */
  static final Flow PUNT =
      new Flow(
          Match.ANY,
          0,
          Cookies.TABLE_MISS,
          Instructions.applying(List.of(Action.Output.to(Port.CONTROLLER))));

  static final TableSettings UNFILTERED =
      TableSettings.tcamBehind(new FilterSettings("none", 0, 1, 0));

  /** Beside its pins a table needs a place for {@link #SHIELD}, and one to cache in. */
  static final int SPARE_ENTRIES = 2;

  /** Punts all that pins would take, while a mix of old and new ones could decide wrongly. */
  private static final Flow SHIELD = Pins.guard(Match.ANY, Pins.GUARD_PRIORITY);

  private final long id;
  private final Switches out;
  private final FilteredTable<Entry> copy;
  private final EntryCache<Entry> cache;
  private Set<Flow> pinned = new LinkedHashSet<>();

  /** The copy of a table that holds nothing but {@link #PUNT}. */
  SwitchTable(long id, Switches out, int capacity) {
    this.id = id;
    this.out = out;
    this.copy = new FilteredTable<>(capacity, UNFILTERED);
    this.cache = new EntryCache<>(copy);
    copy.add(new Entry(PUNT));
  }

  int capacity() {
    return copy.capacity();
  }

  Inspection inspect(Topology topology, Decider decider) {
    return new Inspection(id, copy, topology, decider);
  }

  TableReport report() {
    return copy.report(0);
  }

  /** Rebuilds the copy's filter alone. */
  void useFilter(FilterSettings filter) {
    copy.configure(TableSettings.tcamBehind(filter));
  }

  boolean caches(long[] key) {
    return copy.search(key) instanceof CachedEntry;
  }

  List<CachedEntry> cached() {
    return cache.entries().stream().map(CachedEntry.class::cast).toList();
  }

  /** Caches an entry, and tells whether another was evicted for it. */
  boolean cache(CachedEntry entry) {
    Entry evicted = cache.admit(entry);
    sendDelete(evicted);
    out.addFlow(id, entry.flow());
    return evicted != null;
  }

  void deleteCachedIf(Predicate<CachedEntry> outdated) {
    for (CachedEntry entry : cached()) {
      if (outdated.test(entry)) {
        cache.remove(entry);
        sendDelete(entry);
      }
    }
  }

  /** Makes these the pinned entries. They must leave room for {@link #SPARE_ENTRIES}. */
  void pin(Set<Flow> wanted, Runnable barrier) {
    if (wanted.equals(pinned)) {
      return;
    }
    add(SHIELD);
    barrier.run();
    pinned.stream().filter(flow -> !wanted.contains(flow)).forEach(this::delete);
    barrier.run();
    wanted.stream().filter(flow -> !pinned.contains(flow)).forEach(this::add);
    barrier.run();
    delete(SHIELD);
    pinned = new LinkedHashSet<>(wanted);
  }

  /** Drops from the copy alone a flow that the switch refused, and returns its entry or null. */
  Entry forget(Flow flow) {
    Entry entry = copy.find(flow.match(), flow.priority());
    if (entry == null || !entry.flow().equals(flow) || flow.isTableMiss()) {
      return null;
    }
    cache.remove(entry);
    if (!(entry instanceof CachedEntry)) {
      pinned.remove(flow);
    }
    return entry;
  }

  private void add(Flow flow) {
    sendDelete(cache.makeRoom());
    copy.add(new Entry(flow));
    out.addFlow(id, flow);
  }

  private void delete(Flow flow) {
    copy.remove(copy.find(flow.match(), flow.priority()));
    out.deleteFlow(id, flow);
  }

  private void sendDelete(Entry entry) {
    if (entry != null) {
      out.deleteFlow(id, entry.flow());
    }
  }
}
