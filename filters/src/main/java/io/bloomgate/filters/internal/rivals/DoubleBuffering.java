package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/**
 * Double Buffering (Chang, Feng and Li). Elements go into both buffers; when the warm-up buffer has
 * N it replaces the active one, which thus holds from N to 2N.
 */
public final class DoubleBuffering implements ElementSet {
  private final int capacity;
  private volatile Segments active;
  private Segments warmUp;
  private long inserts;

  public DoubleBuffering(long bits, int capacity) {
    this.capacity = capacity;
    active = StandardBloom.sizedFor(bits / 2, 1.5 * capacity);
    warmUp = active.emptied();
  }

  @Override
  public int insert(long element) {
    active.add(element, element);
    warmUp.add(element, element);
    if (++inserts % capacity == 0) {
      active = warmUp;
      warmUp = warmUp.emptied();
    }
    return 2 * warmUp.count();
  }

  @Override
  public int query(long element) {
    Segments now = active;
    return Probe.of(now.contains(element, element), now.count());
  }

  @Override
  public List<Segments> buffers() {
    return List.of(active);
  }

  @Override
  public long bits() {
    return 2 * active.bits();
  }

  @Override
  public long updates() {
    return inserts / capacity;
  }
}
