package io.bloomgate.lab.route;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** Arithmetic that the tables of figures share. */
final class EngineFigures {
  private EngineFigures() {}

  /** A quotient that is 0 where there is nothing to divide by. */
  static double per(long amount, long count) {
    return count == 0 ? 0 : (double) amount / count;
  }

  /** A cell for a mean of accesses, whose interest lies in how little it exceeds 1. */
  static BigDecimal withDecimals(double mean, int decimals) {
    return BigDecimal.valueOf(mean).setScale(decimals, RoundingMode.HALF_EVEN);
  }
}
