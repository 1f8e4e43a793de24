package io.bloomgate.filters.lookup;

/**
 * A map from the prefixes of one address family to values. Bits past a prefix's length are ignored.
 * A full table grows; it never drops a prefix.
 *
 * <p>One thread at a time may call the methods here. Any number may search meanwhile, with no lock,
 * no waiting and no allocation. A search that overlaps one change gives the answer from before or
 * after it. One that overlaps more may be wrong, but it ends and does not throw: keep a version
 * that each change raises, and search again if it moved.
 */
public interface PrefixTable {
  /** Stands for "no value". */
  int NONE = -1;

  /** The largest value. The least is 0. */
  int MAX_VALUE = (1 << 23) - 2;

  /**
   * Adds a prefix, or changes its value.
   *
   * @return the value that it had, or {@link #NONE}
   * @throws IllegalArgumentException if the length or value is out of range; nothing changes
   */
  int put(long high, long low, int length, int value);

  /**
   * Removes a prefix.
   *
   * @return the value that it had, or {@link #NONE} if it was absent
   * @throws IllegalArgumentException if the length is out of range
   */
  int remove(long high, long low, int length);

  /** The number of prefixes. */
  int size();

  /** Fits the memory to the prefixes held, as after a load. No answer changes. */
  void compact();

  Footprint footprint();
}
