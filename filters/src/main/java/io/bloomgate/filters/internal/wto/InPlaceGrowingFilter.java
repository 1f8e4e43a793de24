package io.bloomgate.filters.internal.wto;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;
import java.util.Arrays;

/**
 * DISBF, of Yang et al.: a full filter gets a further region, as large as all before it. A hash
 * passes if its bit is set in any region, and sets it in the newest if not; all hashes must pass.
 *
 * <p>No bit is ever cleared and every region is another way to pass, so the false-positive rate
 * only rises. {@link ScalableFilter} holds a bound.
 */
public final class InPlaceGrowingFilter implements KeyFilter {
  private volatile BloomBits[] regions;
  private int capacity;
  private int keys;

  public InPlaceGrowingFilter(int keys, int hashes, long seed) {
    capacity = Math.max(keys, 16);
    regions = new BloomBits[] {BloomBits.holding(capacity, hashes, seed)};
  }

  @Override
  public void add(long high, long low, int length) {
    int hashes = regions[0].hashes();
    if (keys++ == capacity) {
      BloomBits[] grown = Arrays.copyOf(regions, regions.length + 1);
      grown[regions.length] = BloomBits.holding(capacity, hashes, 0);
      capacity *= 2;
      regions = grown;
    }
    BloomBits[] current = regions;
    int newest = current.length - 1;
    long hash = current[0].firstHash(high, low, length);
    for (int i = 0; i < hashes; i++, hash = Prefixes.nextHash(hash)) {
      if (firstRegionWith(current, hash) > newest) {
        current[newest].set(indexIn(current, newest, hash));
      }
    }
  }

  @Override
  public long probe(long high, long low, int length) {
    BloomBits[] current = regions;
    int hashes = current[0].hashes();
    long cost = Cost.QUERY + hashes * Cost.ON_CHIP;
    long hash = current[0].firstHash(high, low, length);
    for (int i = 0; i < hashes; i++, hash = Prefixes.nextHash(hash)) {
      int region = firstRegionWith(current, hash);
      cost += Math.min(region, current.length - 1) * Cost.ON_CHIP;
      if (region == current.length) {
        return cost;
      }
    }
    return cost + Cost.PASSED;
  }

  private static int firstRegionWith(BloomBits[] regions, long hash) {
    int region = 0;
    while (region < regions.length && regions[region].bit(indexIn(regions, region, hash)) == 0) {
      region++;
    }
    return region;
  }

  // With one index for all, a region as large as the first would only mirror it, and add nothing.
  private static int indexIn(BloomBits[] regions, int region, long hash) {
    return regions[region].indexOf(region == 0 ? hash : Hashing.combine(hash, region));
  }

  @Override
  public long bits() {
    return Arrays.stream(regions).mapToLong(BloomBits::bits).sum();
  }
}
