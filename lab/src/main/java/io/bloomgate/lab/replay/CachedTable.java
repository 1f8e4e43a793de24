package io.bloomgate.lab.replay;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.OldestFirst;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import java.util.List;

/** A TCAM that starts empty, and in which the controller's logic caches an entry on each miss. */
public final class CachedTable implements Tcam, SwitchCache.Listener {
  private final FilteredTable<Entry> table;
  private final SwitchCache cache;
  private Pattern evicted;
  private Pattern added;

  public CachedTable(RuleSet rules, int capacity) {
    this(rules.index(), capacity);
  }

  public CachedTable(PolicyIndex index, int capacity) {
    FilterSettings open = new FilterSettings("none", 0, capacity, 0);
    table = new FilteredTable<>(capacity, TableSettings.tcamBehind(open));
    cache = new SwitchCache(0, new PolicyInForce(index), table, new OldestFirst(), this);
  }

  @Override
  public int capacity() {
    return table.capacity();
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
  public boolean hits(long[] key) {
    return table.search(key) != null;
  }

  @Override
  public Change missed(long[] key) {
    evicted = null;
    added = null;
    cache.missed(key);
    return new Change(evicted, added);
  }

  /** Caches the widest safe entry for a miss, which is what the cutter is measured against. */
  public void missedWidest(long[] key) {
    cache.admit(new CachedEntry(cache.preview(key), Instructions.DROP, 0), true);
  }

  @Override
  public void added(CachedEntry entry) {
    added = entry.pattern();
  }

  @Override
  public void removed(CachedEntry entry) {
    evicted = entry.pattern();
  }
}
