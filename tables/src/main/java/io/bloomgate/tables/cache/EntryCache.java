package io.bloomgate.tables.cache;

import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;

/** Uses a table's free room as a cache of independent entries. The oldest is evicted first. */
public final class EntryCache<E extends Entry> {
  /** The priority of every entry: those that overlap do the same, so none has to win. */
  public static final int PRIORITY = 65_000;

  private final FilteredTable<E> table;
  private final SequencedSet<E> oldestFirst = new LinkedHashSet<>();

  public EntryCache(FilteredTable<E> table) {
    this.table = table;
  }

  /**
   * Adds an entry.
   *
   * @return the entry that was evicted first, or null
   */
  public E admit(E entry) {
    E evicted = makeRoom();
    oldestFirst.remove(table.add(entry));
    oldestFirst.add(entry);
    return evicted;
  }

  /** Evicts an entry and returns it, if the table is full; else returns null. */
  public E makeRoom() {
    if (table.occupancy() < table.capacity() || oldestFirst.isEmpty()) {
      return null;
    }
    E oldest = oldestFirst.removeFirst();
    table.remove(oldest);
    return oldest;
  }

  public void remove(E entry) {
    oldestFirst.remove(entry);
    table.remove(entry);
  }

  /** A copy of the entries, oldest first. */
  public List<E> entries() {
    return List.copyOf(oldestFirst);
  }
}
