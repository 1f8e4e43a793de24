package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The controller's copy of a switch's table and filter. Each change is made here, and then sent.
 */
public final class SwitchTable implements SwitchCache.Listener {
  /** The table-miss entry. */
  public static final Flow PUNT =
      new Flow(
          Match.ANY,
          0,
          Cookies.TABLE_MISS,
          Instructions.applying(List.of(Action.Output.to(Port.CONTROLLER))));

  public static final TableSettings UNFILTERED =
      TableSettings.tcamBehind(new FilterSettings("none", 0, 1, 0));

  /** Punts all that pins would take, while a mix of old and new ones could decide wrongly. */
  private static final Flow SHIELD = Pins.guard(Match.ANY, Pins.GUARD_PRIORITY);

  private final long id;
  private final Switches out;
  private final FilteredTable<Entry> copy;
  private final SwitchCache cache;
  private Set<Flow> pinned = new LinkedHashSet<>();

  /** The copy of a table that holds nothing but {@link #PUNT}. */
  public SwitchTable(long id, Switches out, int capacity, PolicyInForce policy) {
    this.id = id;
    this.out = out;
    this.copy = new FilteredTable<>(capacity, UNFILTERED);
    this.cache = new SwitchCache(id, policy, copy, Eviction.FREQUENCY, this);
    copy.add(new Entry(PUNT));
  }

  public int capacity() {
    return copy.capacity();
  }

  public FilteredTable<Entry> table() {
    return copy;
  }

  public SwitchCache cache() {
    return cache;
  }

  @Override
  public void added(CachedEntry entry) {
    out.addFlow(id, entry.flow());
  }

  @Override
  public void removed(CachedEntry entry) {
    out.deleteFlow(id, entry.flow());
  }

  public TableReport report() {
    return copy.report(0);
  }

  /** Rebuilds the copy's filter alone. */
  public void useFilter(FilterSettings filter) {
    copy.configure(TableSettings.tcamBehind(filter));
  }

  /** Makes these the pinned entries. They must leave room for two more. */
  public void pin(Set<Flow> wanted, Runnable barrier) {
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
  public Entry forget(Flow flow) {
    Entry entry = copy.find(flow.match(), flow.priority());
    if (entry == null || !entry.flow().equals(flow) || flow.isTableMiss()) {
      return null;
    }
    if (entry instanceof CachedEntry cached) {
      cache.forget(cached);
    } else {
      copy.remove(entry);
      pinned.remove(flow);
    }
    return entry;
  }

  private void add(Flow flow) {
    cache.makeRoom();
    copy.add(new Entry(flow));
    out.addFlow(id, flow);
  }

  private void delete(Flow flow) {
    copy.remove(copy.find(flow.match(), flow.priority()));
    out.deleteFlow(id, flow);
  }
}
