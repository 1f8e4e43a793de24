package io.bloomgate.tables.cache;

import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;

/**
 * Uses a table as a cache of independent entries, in which the oldest makes room for the newest.
 */
public final class EntryCache {
  /** The priority of every entry: those that overlap do the same, so none has to win. */
  public static final int PRIORITY = 1;

  private EntryCache() {}

  /**
   * Adds an entry to a table with room for at least one.
   *
   * @return the entry that was evicted first, or null
   */
  public static <E extends Entry> E admit(FilteredTable<E> table, E entry) {
    E evicted = null;
    if (table.occupancy() >= table.capacity()
        && table.find(entry.flow().match(), entry.priority()) == null) {
      evicted = oldest(table);
      table.remove(evicted);
    }
    table.add(entry);
    return evicted;
  }

  private static <E extends Entry> E oldest(FilteredTable<E> table) {
    for (E entry : table.entries()) {
      if (entry != table.missEntry()) {
        return entry;
      }
    }
    throw new IllegalArgumentException("a table of no entries can cache nothing");
  }
}
