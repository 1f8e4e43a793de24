package io.bloomgate.filters.internal.tsabf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SegmentedAgingFilterTest {
  private static final int RULES = 2_000;

  /**
   * Equation 9 takes every element as inserted. Algorithm 2 inserts only those that meet a clear
   * bit, which fills a small filter faster: at 6 bits per rule it passes 18% more.
   */
  @ParameterizedTest
  @CsvSource({
    "6,false",
    "8.46,false",
    "9.3,false",
    "12,false",
    "16,false",
    "8.46,true",
    "9.3,true",
    "12,true",
    "16,true"
  })
  void rateOnUniformKeysIsWithinTenPercentOfEquationNine(double bitsPerRule, boolean algorithm2) {
    SegmentedAgingFilter filter = new SegmentedAgingFilter((long) (bitsPerRule * RULES), RULES);
    SplittableRandom random = new SplittableRandom(1);
    random.longs(4 * RULES).forEach(key -> filter.offer(key, key));

    int packets = 400_000;
    int passed = 0;
    for (long key : random.longs(packets).toArray()) {
      if (!filter.offer(key, key)) {
        passed++;
        if (!algorithm2) {
          filter.insert(key, key);
        }
      }
    }

    Segments active = filter.active();
    assertThat((double) passed / packets)
        .isCloseTo(
            Equations.meanAgingRate(active.bits(), RULES, active.count()), withinPercentage(10));
  }

  @Test
  void holdsTheLastInsertsEvenWhenSegmentsDoNotDivideThem() {
    int capacity = 100;
    SegmentedAgingFilter filter = new SegmentedAgingFilter(100_000, capacity, 7);
    for (long newest = 0; newest < 1_000; newest++) {
      filter.insert(newest, newest);
      for (long key = Math.max(0, newest - capacity + 1); key <= newest; key++) {
        assertThat(filter.active().contains(key, key)).isTrue();
      }
    }
    assertThat(filter.active().contains(800, 800)).isFalse();
  }

  @Test
  void segmentsFollowEquationTen() {
    assertThat(Equations.bestSegments(9.3 * RULES, RULES)).isEqualTo(4);
    assertThat(Equations.bestSegments(16 * RULES, RULES)).isEqualTo(7);
    assertThat(Equations.bestSegments(0, RULES)).isEqualTo(1);
  }

  @Test
  void encoderGivesThePapersExample() {
    assertThat(PrefixEncoder.encode(0b110000, 6, 4)).isEqualTo(0b1111000);
    assertThat(PrefixEncoder.encode(0b111100, 6, 4)).isEqualTo(0b1111000);
    assertThat(PrefixEncoder.encode(0b111000, 6, 0)).isEqualTo(0b0111000);
  }

  @Test
  void everyPrefixHasItsOwnCodeword() {
    Set<Long> codewords = new HashSet<>();
    for (int masked = 0; masked <= 10; masked++) {
      for (long value = 0; value < 1 << 10; value++) {
        codewords.add(PrefixEncoder.encode(value, 10, masked));
      }
    }
    assertThat(codewords).hasSize((1 << 11) - 1);
  }
}
