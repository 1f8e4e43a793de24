package io.bloomgate.filters.lookup;

import java.math.BigInteger;
import java.util.SplittableRandom;

/** A prefix for tests, cut to its length by other arithmetic than the tables use. */
record Prefix(long high, long low, int length) {
  private static final long[][] MASKS = new long[129][];

  static {
    BigInteger all = BigInteger.ONE.shiftLeft(128).subtract(BigInteger.ONE);
    for (int length = 0; length <= 128; length++) {
      BigInteger mask = all.shiftLeft(128 - length).and(all);
      MASKS[length] = new long[] {mask.shiftRight(64).longValue(), mask.longValue()};
    }
  }

  Prefix {
    high &= MASKS[length][0];
    low &= MASKS[length][1];
  }

  /** A random prefix of some length that agrees with this one as far as both go. */
  Prefix relative(int newLength, SplittableRandom random) {
    return withTail(random.nextLong(), random.nextLong(), newLength);
  }

  Prefix withTail(long tailHigh, long tailLow, int newLength) {
    return new Prefix(
        high | (tailHigh & ~MASKS[length][0]), low | (tailLow & ~MASKS[length][1]), newLength);
  }
}
