package io.bloomgate.lab.replay;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.SiliconPrices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A TCAM that starts empty, and in which the controller's logic caches an entry on each miss. As on
 * a real switch, the cache learns of hits only when it polls the entries' counters.
 */
public final class CachedTable implements Tcam, SwitchCache.Listener {
  private static final int PACKETS_PER_POLL = 5_000;

  private final PolicyIndex index;
  private final Eviction eviction;
  private final FilteredTable<Entry> table;
  private final SwitchCache cache;
  private final Map<CachedEntry, Long> counters = new HashMap<>();
  private final Set<CachedEntry> hitSincePoll = new LinkedHashSet<>();
  private final List<Pattern> evicted = new ArrayList<>();
  private Pattern added;
  private long packets;

  /** With the switch's usual banks and eviction. */
  public CachedTable(RuleSet rules, int capacity) {
    this(rules.index(), capacity, SteerFilter.DEFAULT_BANK_ROWS, Eviction.FREQUENCY);
  }

  /** A table for filters to follow. It keeps its entries to few masks, as they need. */
  public CachedTable(PolicyIndex index, int capacity, int bankRows, Eviction eviction) {
    this(index, new FilterSettings("none", 0, capacity, 0), bankRows, eviction);
    cache.keepMasksFew();
  }

  /** A table whose entries are cut as for a switch that runs this filter. */
  public CachedTable(PolicyIndex index, FilterSettings filter, int bankRows, Eviction eviction) {
    this.index = index;
    this.eviction = eviction;
    TableSettings settings = TableSettings.tcamBehind(filter);
    table =
        new FilteredTable<>(
            filter.capacity(), Banking.of(bankRows), settings, SiliconPrices.DEFAULT);
    cache = new SwitchCache(0, new PolicyInForce(index), table, eviction, this);
  }

  /** Another empty cache like this one, with a filter of its own. */
  CachedTable behind(FilterSettings filter) {
    return new CachedTable(index, filter, bankRows(), eviction);
  }

  public FilteredTable<Entry> table() {
    return table;
  }

  @Override
  public int capacity() {
    return table.capacity();
  }

  @Override
  public int bankRows() {
    return table.bankRows();
  }

  @Override
  public int countedRules() {
    return table.capacity();
  }

  @Override
  public List<Pattern> firstEntries() {
    return List.of();
  }

  @Override
  public int[] firstPriorities() {
    return new int[0];
  }

  @Override
  public int winningPriority(long[] key) {
    return SwitchCache.PRIORITY;
  }

  @Override
  public boolean hits(long[] key) {
    if (++packets % PACKETS_PER_POLL == 0) {
      hitSincePoll.forEach(entry -> cache.counted(entry, counters.get(entry)));
      hitSincePoll.clear();
    }
    CachedEntry entry = cache.entryFor(key);
    if (entry != null) {
      counters.merge(entry, 1L, Long::sum);
      hitSincePoll.add(entry);
    }
    return entry != null;
  }

  @Override
  public Change missed(long[] key) {
    evicted.clear();
    added = null;
    cache.missed(key);
    return new Change(List.copyOf(evicted), added);
  }

  @Override
  public void added(CachedEntry entry) {
    added = entry.pattern();
  }

  @Override
  public void removed(CachedEntry entry) {
    evicted.add(entry.pattern());
    counters.remove(entry);
    hitSincePoll.remove(entry);
  }
}
