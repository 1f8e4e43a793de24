package io.bloomgate.filters.internal.wto;

import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.Cost;
import java.util.Arrays;

/**
 * A filter that grows and holds its bound (Almeida et al., "Scalable Bloom Filters"). When a slice
 * is full, a larger one with one more hash takes the new keys. Each passes half as many misses as
 * the one before, so all together pass less than twice what the first does.
 */
public final class ScalableFilter implements KeyFilter {
  private final long seed;
  private volatile BloomBits[] slices;
  private int capacity;

  /** A filter whose false-positive rate stays under {@code 2^(1 - hashes)}. */
  public ScalableFilter(int keys, int hashes, long seed) {
    this.seed = seed;
    capacity = Math.max(keys, 16);
    slices = new BloomBits[] {BloomBits.holding(capacity, hashes, seed)};
  }

  @Override
  public void add(long high, long low, int length) {
    BloomBits newest = slices[slices.length - 1];
    if (newest.isSpent()) {
      // A table that was just fitted mostly grows a little, so the first step is a small one.
      int keys = slices.length == 1 ? Math.max(capacity / 8, 16) : capacity;
      newest = BloomBits.holding(keys, newest.hashes() + 1, seed + slices.length);
      capacity += keys;
      BloomBits[] grown = Arrays.copyOf(slices, slices.length + 1);
      grown[slices.length] = newest;
      slices = grown;
    }
    newest.add(high, low, length);
  }

  @Override
  public long probe(long high, long low, int length) {
    long result = Cost.QUERY;
    for (BloomBits slice : slices) {
      result += slice.probe(high, low, length) - Cost.QUERY;
      if (Cost.isPositive(result)) {
        break;
      }
    }
    return result;
  }

  @Override
  public long bits() {
    return Arrays.stream(slices).mapToLong(BloomBits::bits).sum();
  }
}
