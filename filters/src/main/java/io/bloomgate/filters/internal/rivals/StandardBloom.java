package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.Equations;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/** Bloom's filter. It cannot forget, so under churn it fills up. */
public final class StandardBloom implements ElementSet {
  private final Segments segments;

  public StandardBloom(long bits, int capacity) {
    segments = sizedFor(bits, capacity);
  }

  /** A buffer with the number of hashes that is best for this many elements. */
  static Segments sizedFor(long bits, double elements) {
    return new Segments(bits, Equations.bestStandardSegments((double) bits, elements));
  }

  @Override
  public int insert(long element) {
    segments.add(element, element);
    return segments.count();
  }

  @Override
  public int query(long element) {
    return Probe.of(segments.contains(element, element), segments.count());
  }

  @Override
  public List<Segments> buffers() {
    return List.of(segments);
  }
}
