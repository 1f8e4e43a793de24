package io.bloomgate.filters.internal.tsabf;

/** The closed forms of Kao et al., under their numbers in the paper. */
public final class Equations {
  /** More segments than this buy nothing that could be measured. */
  static final int MAX_SEGMENTS = 32;

  private Equations() {}

  /** Equation 10: the best number of segments for an active buffer of m bits and N rules. */
  public static int bestSegments(double bits, int rules) {
    return Math.clamp(Math.round(idealSegments(bits, rules)), 1, MAX_SEGMENTS);
  }

  /** The same, before it is rounded. */
  static double idealSegments(double bits, int rules) {
    return 2.0 / 3 * StrictMath.log(2) * bits / rules;
  }

  /** The number of hashes at which equation 1, a standard filter's rate, is least. */
  public static int bestStandardSegments(double bits, double elements) {
    return Math.clamp(Math.round(Math.log(2) * bits / elements), 1, MAX_SEGMENTS);
  }

  /** Equation 2, rounded up: rounded down, the k groups hold fewer than the N live rules. */
  public static int updatingUnit(int rules, int segments) {
    return Math.ceilDiv(rules, segments);
  }

  /** Equation 9, with the "1 -" that each factor lacks in print: SA-BF's mean rate. */
  public static double meanAgingRate(long bits, int rules, int segments) {
    int unit = updatingUnit(rules, segments);
    double sum = 0;
    for (int stale = 0; stale < unit; stale++) {
      double product = 1;
      for (int i = 0; i < segments; i++) {
        product *= fill((double) bits / segments, rules * (1 + (double) i / segments) + stale);
      }
      sum += product;
    }
    return sum / unit;
  }

  /**
   * Equations 7 and 15: the chance that a bit of a segment is set. Equation 15's binomial sum over
   * the words comes to the same, given the codewords that the segment has taken.
   */
  public static double fill(double segmentBits, double codewords) {
    return codewords == 0 ? 0 : -Math.expm1(codewords * Math.log1p(-1 / segmentBits));
  }

  /** Equation 17: the rate of a packet that is asked for as several codewords. */
  public static double anyOf(double ratePerCodeword, double candidates) {
    return 1 - Math.pow(1 - ratePerCodeword, candidates);
  }
}
