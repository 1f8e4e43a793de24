package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/**
 * The counting filter of Fan et al., "Summary Cache": a 4-bit counter in place of each bit. One
 * that reaches 15 stays there, or a later delete could take it to 0 too soon.
 */
public final class CountingBloom implements ElementSet {
  private static final int COUNTER_BITS = 4;
  private static final int STUCK = (1 << COUNTER_BITS) - 1;

  private final Segments layout;
  private final byte[][] counters;

  public CountingBloom(long bits, int capacity) {
    layout = StandardBloom.sizedFor(bits / COUNTER_BITS, capacity);
    counters = new byte[layout.count()][layout.span()];
  }

  @Override
  public int insert(long element) {
    return count(element, 1);
  }

  @Override
  public int delete(long element) {
    return count(element, -1);
  }

  private int count(long element, int step) {
    for (int i = 0; i < counters.length; i++) {
      int position = layout.position(i, element, element);
      if (counters[i][position] != STUCK) {
        counters[i][position] = (byte) (counters[i][position] + step);
      }
    }
    return counters.length;
  }

  @Override
  public int query(long element) {
    boolean found = true;
    for (int i = 0; i < counters.length && found; i++) {
      found = counters[i][layout.position(i, element, element)] != 0;
    }
    return Probe.of(found, counters.length);
  }

  /** The counters as a query sees them: zero or not. */
  @Override
  public List<Segments> buffers() {
    Segments nonZero = layout.emptied();
    for (int i = 0; i < counters.length; i++) {
      for (int position = 0; position < counters[i].length; position++) {
        if (counters[i][position] != 0) {
          nonZero.setAt(i, position);
        }
      }
    }
    return List.of(nonZero);
  }

  @Override
  public long segmentBits() {
    return layout.segmentBits() * COUNTER_BITS;
  }

  @Override
  public long bits() {
    return layout.bits() * COUNTER_BITS;
  }

  @Override
  public double predictedRate() {
    return Math.pow(buffers().getFirst().fill(), counters.length);
  }
}
