package io.bloomgate.lab.replay;

import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;

/**
 * The outcome of a search for the paper's Sr (equation 13).
 *
 * @param bitsPerRule a size, in tenths of a bit, that reaches the rate while the next below does
 *     not; infinite if none does
 * @param tried the rate at each size that was tried
 */
public record LeastSize(double bitsPerRule, SortedMap<Double, Double> tried) {
  private static final double STEPS_PER_BIT = 10;
  private static final int FIRST_TRY = 8;

  /** Doubles the size until the rate is reached, then halves the gap. */
  public static LeastSize search(
      DoubleUnaryOperator rateAt, double target, double mostBitsPerRule) {
    SortedMap<Double, Double> tried = new TreeMap<>();
    int most = (int) (mostBitsPerRule * STEPS_PER_BIT);
    int tooSmall = 0;
    int enough = Integer.MAX_VALUE;
    while (enough - tooSmall > 1 && tooSmall < most) {
      int steps =
          enough == Integer.MAX_VALUE
              ? Math.min(most, Math.max(2 * tooSmall, (int) (FIRST_TRY * STEPS_PER_BIT)))
              : (tooSmall + enough) / 2;
      double rate = rateAt.applyAsDouble(steps / STEPS_PER_BIT);
      tried.put(steps / STEPS_PER_BIT, rate);
      if (rate <= target) {
        enough = steps;
      } else {
        tooSmall = steps;
      }
    }
    return new LeastSize(
        enough == Integer.MAX_VALUE ? Double.POSITIVE_INFINITY : enough / STEPS_PER_BIT, tried);
  }

  public boolean isReached() {
    return Double.isFinite(bitsPerRule);
  }

  /** The rate at that size, or else the best that was seen. */
  public double rate() {
    return isReached() ? tried.get(bitsPerRule) : Collections.min(tried.values());
  }
}
