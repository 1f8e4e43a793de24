package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;
import java.util.List;

/** Chooses the bit that parts some rows best: evenly, and with few that leave it free. */
final class Splits {
  private static final int MOST_SAMPLES = 256;

  /** What one more level costs, as a share of the rows falling to the next tree. */
  private static final double LEVEL_COST = 0.03;

  /** n log n, for the entropy. */
  private static final double[] N_LOG_N = new double[MOST_SAMPLES + 1];

  static {
    for (int n = 1; n < N_LOG_N.length; n++) {
      N_LOG_N[n] = n * StrictMath.log(n);
    }
  }

  private Splits() {}

  /**
   * The position, or {@link Node#NONE} if no bit parts them.
   *
   * @param mayFall whether some rows may leave the bit free
   */
  static int best(List<Row> rows, boolean mayFall) {
    int samples = Math.min(rows.size(), MOST_SAMPLES);
    int words = 0;
    for (int i = 0; i < samples; i++) {
      words = Math.max(words, sample(rows, i, samples).mask().length());
    }
    int best = Node.NONE;
    double least = Double.POSITIVE_INFINITY;
    for (int word = 0; word < words; word++) {
      long someZero = 0;
      long someOne = 0;
      long allFixed = -1L;
      for (int i = 0; i < samples; i++) {
        Pattern pattern = sample(rows, i, samples);
        someZero |= pattern.mask().word(word) & ~pattern.value(word);
        someOne |= pattern.value(word);
        allFixed &= pattern.mask().word(word);
      }
      long parting = someZero & someOne & (mayFall ? -1L : allFixed);
      if (parting == 0) {
        continue;
      }
      int[][] counts = count(rows, samples, word, parting);
      for (long left = parting; left != 0; left &= left - 1) {
        int bit = Long.numberOfTrailingZeros(left);
        double cost = cost(counts[0][bit], counts[1][bit], samples);
        // Of equals, the more significant: rules yet to come are likelier to fix it.
        if (cost <= least) {
          least = cost;
          best = Bits.lowest(word, left);
        }
      }
    }
    return best;
  }

  private static int[][] count(List<Row> rows, int samples, int word, long bits) {
    int[][] counts = new int[2][Long.SIZE];
    for (int i = 0; i < samples; i++) {
      Pattern pattern = sample(rows, i, samples);
      long value = pattern.value(word);
      for (long left = pattern.mask().word(word) & bits; left != 0; left &= left - 1) {
        int bit = Long.numberOfTrailingZeros(left);
        counts[(int) (value >>> bit) & 1][bit]++;
      }
    }
    return counts;
  }

  private static Pattern sample(List<Row> rows, int i, int samples) {
    return rows.get(samples == rows.size() ? i : (int) ((long) i * rows.size() / samples)).pattern;
  }

  private static double cost(int zeros, int ones, int rows) {
    double information = N_LOG_N[zeros + ones] - N_LOG_N[zeros] - N_LOG_N[ones];
    return (rows - zeros - ones + LEVEL_COST * rows) / information;
  }
}
