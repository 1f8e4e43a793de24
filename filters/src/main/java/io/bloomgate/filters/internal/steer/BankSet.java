package io.bloomgate.filters.internal.steer;

/** The banks that one lookup named. A thread keeps one, and each of its lookups fills it anew. */
public final class BankSet {
  private static final long[] NO_BITS = new long[0];

  private final int[] picked = new int[ImageFormat.MOST_TREES];
  private int pickedCount;
  private long[] always = NO_BITS;
  private int alwaysCount;

  /** The number of banks in the TCAM if every one is named, and else 0. */
  private int all;

  /** Starts from the banks that every lookup searches, a bit for each. */
  void reset(long[] alwaysBits, int count) {
    always = alwaysBits;
    alwaysCount = count;
    pickedCount = 0;
    all = 0;
  }

  void nameAll(int banks) {
    reset(NO_BITS, 0);
    all = banks;
  }

  void add(int bank) {
    if (!contains(bank)) {
      picked[pickedCount++] = bank;
    }
  }

  public int size() {
    return all + alwaysCount + pickedCount;
  }

  /** Whether every bank is named, as it is while rows are rearranged. */
  public boolean isAll() {
    return all > 0;
  }

  public boolean contains(int bank) {
    for (int i = 0; i < pickedCount; i++) {
      if (picked[i] == bank) {
        return true;
      }
    }
    return bank < all || (bank >>> 6 < always.length && (always[bank >>> 6] >>> bank & 1) != 0);
  }

  /** The least named bank from this one on, or -1. */
  public int next(int from) {
    int least = from < all ? from : Integer.MAX_VALUE;
    for (int i = 0; i < pickedCount; i++) {
      least = picked[i] >= from ? Math.min(least, picked[i]) : least;
    }
    for (int word = from >>> 6; alwaysCount > 0 && word < always.length; word++) {
      long bits = word == from >>> 6 ? always[word] & -1L << from : always[word];
      if (bits != 0) {
        return Math.min(least, word * Long.SIZE + Long.numberOfTrailingZeros(bits));
      }
    }
    return least == Integer.MAX_VALUE ? -1 : least;
  }
}
