package io.bloomgate.filters.internal.bloom;

/**
 * An approximate set of prefixes, with no false negatives. One thread changes it while others
 * probe.
 */
public interface KeyFilter {
  /** Makes an empty filter. */
  interface Maker {
    /** A filter for this many keys, with whatever room for more it sees fit. */
    KeyFilter sizedFor(int keys);
  }

  void add(long high, long low, int length);

  /** Forgets a key that was added. A filter that cannot forget goes on passing it. */
  default void remove(long high, long low, int length) {}

  /** The verdict and the cost, as {@link io.bloomgate.filters.internal.prefix.Cost} packs them. */
  long probe(long high, long low, int length);

  /** Whether it has taken all the keys that it was sized for, and should be built anew. */
  default boolean isSpent() {
    return false;
  }

  long bits();

  default long shadowBytes() {
    return 0;
  }
}
