package io.bloomgate.core.policy;

import io.bloomgate.rules.PortRange;
import java.util.Arrays;

/**
 * How a node of an {@link OverlapTree} parts its rules, none of which is stored twice. Where it
 * can, it goes by one bit: those that want 0, those that want 1, and those that do not care. Else
 * it halves them, by an end of their port ranges or by precedence.
 *
 * @param place the bit's word, among those of the tree
 * @param bit 0 if it halves them
 * @param end the end of a range by which it halves them
 * @param pivot the first rule of the second half
 * @param chosenFor how many rules there were when it was chosen
 */
record Split(int place, long bit, int end, Bounds pivot, int chosenFor) {
  private static final int SAMPLE = 24;

  static Split choose(Bounds[] rules, int words) {
    int bit = bestBit(rules, words);
    if (bit >= 0) {
      return new Split(bit >>> 6, 1L << bit, 0, null, rules.length);
    }
    int end = widestEnd(rules);
    long[] ends = new long[rules.length];
    // The rules come in their order of precedence, so the index breaks ties as sideOf does.
    Arrays.setAll(ends, i -> (long) rules[i].end(end) << Integer.SIZE | i);
    Arrays.sort(ends);
    return new Split(0, 0, end, rules[(int) ends[ends.length / 2]], rules.length);
  }

  int sides() {
    return bit == 0 ? 2 : 3;
  }

  int sideOf(Bounds rule) {
    if (bit == 0) {
      int order = rule.end(end) - pivot.end(end);
      return order < 0 || (order == 0 && rule.beats(pivot.best)) ? 0 : 1;
    }
    if (2 * place >= rule.bits.length || (rule.bits[2 * place] & bit) == 0) {
      return 2;
    }
    return (rule.bits[2 * place + 1] & bit) == 0 ? 0 : 1;
  }

  Bounds[] onSide(Bounds[] rules, int side) {
    Bounds[] chosen = new Bounds[rules.length];
    int count = 0;
    for (Bounds rule : rules) {
      if (sideOf(rule) == side) {
        chosen[count++] = rule;
      }
    }
    return Arrays.copyOf(chosen, count);
  }

  private static int widestEnd(Bounds[] rules) {
    int widest = 0;
    int widestSpread = 0;
    for (int end = 0; end < Bounds.ENDS; end++) {
      int least = PortRange.MAX_PORT;
      int most = 0;
      for (Bounds rule : rules) {
        least = Math.min(least, rule.end(end));
        most = Math.max(most, rule.end(end));
      }
      if (most - least > widestSpread) {
        widestSpread = most - least;
        widest = end;
      }
    }
    return widest;
  }

  /** The bit that best parts a sample of the rules, as 64 times its word's place plus its shift. */
  private static int bestBit(Bounds[] rules, int words) {
    int sampled = Math.min(rules.length, SAMPLE);
    int best = -1;
    double bestScore = 0;
    for (int word = 0; word < words; word++) {
      int[] counts = new int[2 * Long.SIZE];
      for (int i = 0; i < sampled; i++) {
        long[] bits = rules[(int) ((long) i * rules.length / sampled)].bits;
        long fixed = 2 * word < bits.length ? bits[2 * word] : 0;
        for (; fixed != 0; fixed &= fixed - 1) {
          int shift = Long.numberOfTrailingZeros(fixed);
          counts[2 * shift + (int) (bits[2 * word + 1] >>> shift & 1)]++;
        }
      }
      // From the top, so that ties go to the leading bits, which most queries fix.
      for (int shift = Long.SIZE - 1; shift >= 0; shift--) {
        int zeros = counts[2 * shift];
        int ones = counts[2 * shift + 1];
        double caring = (double) (zeros + ones) / sampled;
        double score = Math.min(Math.min(zeros, ones), sampled / 4.0) * caring * caring;
        if (score > bestScore) {
          bestScore = score;
          best = word * Long.SIZE + shift;
        }
      }
    }
    return best;
  }
}
