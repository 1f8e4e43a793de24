package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/**
 * Two Active (Yoon). Elements go into the first buffer and queries read both; when the first has N
 * it pushes out the second.
 */
public final class TwoActive implements ElementSet {
  private final int capacity;
  private volatile List<Segments> buffers;
  private long inserts;

  public TwoActive(long bits, int capacity) {
    this.capacity = capacity;
    Segments first = StandardBloom.sizedFor(bits / 2, capacity);
    buffers = List.of(first, first.emptied());
  }

  @Override
  public int insert(long element) {
    Segments first = buffers.getFirst();
    first.add(element, element);
    if (++inserts % capacity == 0) {
      buffers = List.of(first.emptied(), first);
    }
    return first.count();
  }

  @Override
  public int query(long element) {
    List<Segments> now = buffers;
    boolean found = now.get(0).contains(element, element) || now.get(1).contains(element, element);
    return Probe.of(found, 2 * now.get(0).count());
  }

  @Override
  public List<Segments> buffers() {
    return buffers;
  }

  @Override
  public long updates() {
    return inserts / capacity;
  }
}
