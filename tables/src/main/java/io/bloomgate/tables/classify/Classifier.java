package io.bloomgate.tables.classify;

import io.bloomgate.filters.Pattern;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Finds the entry of highest priority that matches a key; among equals, any one.
 *
 * <p>One thread changes it while others look up, with no lock, no waiting and no allocation. A
 * lookup that overlaps one change gives the answer from before or after it. A lookup that overlaps
 * more may be wrong, and the table repeats it, but it must still end and must not throw.
 */
public interface Classifier<E extends Entry> {
  /** Adds an entry, even if another has the same match and priority. */
  void add(E entry);

  /** Adds entries. A lookup that overlaps the call may see any first few of them. */
  default void addAll(List<E> entries) {
    entries.forEach(this::add);
  }

  /**
   * The entries of at least this priority that share a key with a pattern, in any order; empty if
   * it has no quicker way to them than to try all. Only for the thread that makes the changes.
   */
  default Optional<List<E>> overlapping(Pattern pattern, int leastPriority) {
    return Optional.empty();
  }

  /** Removes the very entry that was added. */
  void remove(E entry);

  /** The winner, or null. */
  E lookup(long[] key);

  /** Whether its {@link #counters} count lookups, so that no cache may spare it one. */
  default boolean countsLookups() {
    return false;
  }

  /** Figures of its own for the statistics, by name. */
  default Map<String, Long> counters() {
    return Map.of();
  }
}
