package io.bloomgate.filters.internal.wto;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.CountingBits;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.Cost;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The filters that serve one prefix length. */
class GrowingFiltersTest {
  private static final int HASHES = 7;
  private static final double FIRST_RATE = Math.pow(2, -HASHES);

  @Test
  void theScalableFilterHoldsItsBoundAtSixtyFourTimesItsSize() {
    assertThat(rateWith(new ScalableFilter(1_000, HASHES, 1), 64_000)).isLessThan(2.2 * FIRST_RATE);
  }

  @Test
  void growingInPlaceBeatsAFixedFilterButHoldsNoBound() {
    double grown = rateWith(new InPlaceGrowingFilter(1_000, HASHES, 1), 4_000);
    assertThat(grown)
        .isGreaterThan(10 * FIRST_RATE)
        .isLessThan(rateWith(BloomBits.holding(1_000, HASHES, 1), 4_000) / 2);
  }

  @Test
  void countersThatOverflowLoseNoOtherKey() {
    KeyFilter filter = new CountingBits(10, HASHES, 1);
    LongStream.range(0, 2_000).forEach(key -> filter.add(key, 0, 64));
    LongStream.range(10, 2_000).forEach(key -> filter.remove(key, 0, 64));
    assertThat(passing(filter, 0, 10)).isEqualTo(10);
  }

  @Test
  void countersForgetAKeyThatWasRemoved() {
    KeyFilter filter = new CountingBits(1_000, HASHES, 1);
    LongStream.range(0, 1_000).forEach(key -> filter.add(key, 0, 64));
    LongStream.range(0, 1_000).forEach(key -> filter.remove(key, 0, 64));
    assertThat(passing(filter, 0, 1_000)).isZero();
  }

  private static double rateWith(KeyFilter filter, int keys) {
    LongStream.range(0, keys).forEach(key -> filter.add(key, 0, 64));
    assertThat(passing(filter, 0, keys)).isEqualTo(keys);
    return passing(filter, keys, keys + 100_000) / 100_000.0;
  }

  private static long passing(KeyFilter filter, long first, long end) {
    return LongStream.range(first, end)
        .filter(key -> Cost.isPositive(filter.probe(key, 0, 64)))
        .count();
  }
}
