package io.bloomgate.tables.classify;

import java.util.Map;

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

  /** Removes the very entry that was added. */
  void remove(E entry);

  /** The winner, or null. */
  E lookup(long[] key);

  /** Figures of its own for the statistics, by name. */
  default Map<String, Long> counters() {
    return Map.of();
  }
}
