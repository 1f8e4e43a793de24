package io.bloomgate.filters.internal.tsabf;

/**
 * SA-BF as published (Algorithms 1 and 2). It holds the last N elements inserted, and forgets older
 * ones a group at a time, whether or not they are still wanted.
 */
public final class SegmentedAgingFilter {
  private final int unit;
  private volatile Segments active;
  private Segments warmUp;
  private int cyclicPointer;
  private int sinceUpdate;
  private long updates;

  /** A filter with the segments of equation 10. The warm-up buffer is as large again. */
  public SegmentedAgingFilter(long activeBits, int capacity) {
    this(activeBits, capacity, Equations.bestSegments((double) activeBits, capacity));
  }

  public SegmentedAgingFilter(long activeBits, int capacity, int segments) {
    unit = Equations.updatingUnit(capacity, segments);
    active = new Segments(activeBits, segments);
    warmUp = active.emptied();
  }

  /** What a query reads. */
  public Segments active() {
    return active;
  }

  public long updates() {
    return updates;
  }

  /** Algorithm 2: inserts the element unless it seems to be there, and tells whether it did. */
  public boolean offer(long anchor, long codeword) {
    boolean absent = !active.contains(anchor, codeword);
    if (absent) {
      insert(anchor, codeword);
    }
    return absent;
  }

  /** Lines 4 to 9 of Algorithm 2. */
  public void insert(long anchor, long codeword) {
    active.add(anchor, codeword);
    warmUp.add(anchor, codeword);
    age();
  }

  /** Counts one insert towards the next update. */
  public void age() {
    if (++sinceUpdate == unit) {
      update();
      sinceUpdate = 0;
    }
  }

  /** Algorithm 1. */
  private void update() {
    active = active.withSegmentOf(warmUp, cyclicPointer);
    warmUp = warmUp.withEmpty(cyclicPointer);
    cyclicPointer = (cyclicPointer + 1) % warmUp.count();
    updates++;
  }
}
