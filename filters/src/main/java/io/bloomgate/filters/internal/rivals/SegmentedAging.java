package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.SegmentedAgingFilter;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/** SA-BF without the one-access layout: each element picks its own words. */
public final class SegmentedAging implements ElementSet {
  private final SegmentedAgingFilter filter;

  /** A set whose warm-up buffer takes half of the bits. */
  public SegmentedAging(long bits, int capacity) {
    this(new SegmentedAgingFilter(bits / 2, capacity));
  }

  public SegmentedAging(SegmentedAgingFilter filter) {
    this.filter = filter;
  }

  @Override
  public int insert(long element) {
    filter.insert(element, element);
    return 2 * filter.active().count();
  }

  /** Grows one insert older, for an element that went to another buffer. */
  void age() {
    filter.age();
  }

  @Override
  public int query(long element) {
    Segments active = filter.active();
    return Probe.of(active.contains(element, element), active.count());
  }

  @Override
  public List<Segments> buffers() {
    return List.of(filter.active());
  }

  @Override
  public long bits() {
    return 2 * filter.active().bits();
  }

  @Override
  public long updates() {
    return filter.updates();
  }
}
