package io.bloomgate.filters.internal.gate.shape;

import io.bloomgate.filters.internal.Hashing;

/** A count for each of some {@code long} keys, with no boxing. A count of 0 takes no room. */
public final class LongCounts {
  private static final int LEAST_SLOTS = 4;

  private long[] keys;
  private int[] counts;
  private int size;

  public LongCounts() {
    this(0);
  }

  public LongCounts(int expected) {
    allocate(expected);
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return (long) keys.length * (Long.BYTES + Integer.BYTES);
  }

  public int get(long key) {
    return counts[slotOf(key)];
  }

  /** Changes a count, and returns what it was before. */
  public int add(long key, int change) {
    int slot = slotOf(key);
    int before = counts[slot];
    keys[slot] = key;
    counts[slot] += change;
    if (before == 0 && change != 0) {
      size++;
    } else if (before != 0 && counts[slot] == 0) {
      size--;
      closeGap(slot);
    }
    if (size * 4L > keys.length * 3L || (size * 8L < keys.length && change < 0)) {
      resize();
    }
    return before;
  }

  private int slotOf(long key) {
    int slot = Hashing.reduce(key * Hashing.GOLDEN, keys.length);
    while (counts[slot] != 0 && keys[slot] != key) {
      slot = after(slot);
    }
    return slot;
  }

  private int after(int slot) {
    return slot + 1 == keys.length ? 0 : slot + 1;
  }

  private void closeGap(int gap) {
    for (int slot = after(gap); counts[slot] != 0; slot = after(slot)) {
      int count = counts[slot];
      counts[slot] = 0;
      put(keys[slot], count);
    }
  }

  private void put(long key, int count) {
    int slot = slotOf(key);
    keys[slot] = key;
    counts[slot] = count;
  }

  private void resize() {
    long[] oldKeys = keys;
    int[] oldCounts = counts;
    allocate(size);
    for (int i = 0; i < oldKeys.length; i++) {
      if (oldCounts[i] != 0) {
        put(oldKeys[i], oldCounts[i]);
      }
    }
  }

  private void allocate(int expected) {
    keys = new long[Math.max(LEAST_SLOTS, 2 * expected)];
    counts = new int[keys.length];
  }
}
