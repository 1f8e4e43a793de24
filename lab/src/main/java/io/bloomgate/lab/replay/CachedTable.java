package io.bloomgate.lab.replay;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.cache.EntryCache;
import io.bloomgate.tables.cache.EntryCutter;
import io.bloomgate.tables.classify.Entry;
import java.util.List;

/** A TCAM that starts empty, and in which the controller's logic caches an entry on each miss. */
public final class CachedTable implements Tcam {
  private static final Mask IN_PORT =
      Match.builder().exact(Field.IN_PORT, 0).build().pattern().mask();

  private final EntryCutter cutter;
  private final FilteredTable<Entry> table;
  private final EntryCache<Entry> cache;

  public CachedTable(RuleSet rules, int capacity) {
    cutter = new EntryCutter(rules.index(), capacity);
    FilterSettings open = new FilterSettings("none", 0, capacity, 0);
    table = new FilteredTable<>(capacity, TableSettings.tcamBehind(open));
    cache = new EntryCache<>(table);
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
    Match match = cutter.cut(key, IN_PORT).match();
    Entry entry = new Entry(new Flow(match, EntryCache.PRIORITY, 0, Instructions.DROP));
    Entry evicted = cache.admit(entry);
    return new Change(evicted == null ? null : evicted.pattern(), entry.pattern());
  }
}
