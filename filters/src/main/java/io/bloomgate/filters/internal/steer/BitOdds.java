package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.Checks.Window;
import java.util.List;

/**
 * How likely each bit of a key is to be 0 or 1, if packets resemble the table's rules. It tells a
 * window that stops packets from one that does not: among IPv4 rules, the 16 bits of the type IPv4
 * stop nothing, and the 16 bits of the type ARP stop nearly all.
 */
final class BitOdds {
  private static final int MOST_SAMPLES = 256;

  /** A window, and the share of other rules' packets that its check would pass. */
  record Choice(Window window, double passed) {
    static final Choice OPEN = new Choice(Window.NONE, 1);
  }

  private final int words;

  /** By position; a half where no rule fixes the bit. */
  private final double[] ones;

  BitOdds(List<Row> rows, int words) {
    this.words = words;
    int[] lead = new int[words * Long.SIZE];
    int samples = Math.min(rows.size(), MOST_SAMPLES);
    for (int i = 0; i < samples; i++) {
      Pattern pattern = rows.get((int) ((long) i * rows.size() / samples)).pattern;
      for (int word = 0; word < pattern.mask().length(); word++) {
        for (long left = pattern.mask().word(word); left != 0; left &= left - 1) {
          lead[Bits.lowest(word, left)] += (pattern.value(word) & left & -left) == 0 ? -1 : 1;
        }
      }
    }
    ones = new double[lead.length];
    for (int position = 0; position < lead.length; position++) {
      ones[position] = 0.5 + 0.5 * lead[position] / (samples + 1);
    }
  }

  /** The best window for a leaf at this place, if it held these rows. */
  Choice choose(Node place, List<Row> rows) {
    Choice best = Choice.OPEN;
    int length = Math.min(words, rows.getFirst().pattern.mask().length());
    for (int word = 0; word < length; word++) {
      Window window = new Window(word, Checks.lengthsWithin(Row.fixedByAll(rows, word)));
      double passed = window.lengths() == 0 ? 1 : passed(place, rows, window);
      best = passed < best.passed ? new Choice(window, passed) : best;
    }
    return best;
  }

  /** Keys pass if their window equals some row's, or if they collide in the bitmap. */
  double passed(Node place, List<Row> rows, Window window) {
    int word = window.word();
    long mask = Checks.mask(window.lengths());
    long untested = mask & ~place.path(word);
    long bitmap = 0;
    double equal = 0;
    for (Row row : rows) {
      long value = row.pattern.value(word) & mask;
      long bits = Checks.bitsOf(value);
      if ((bits & ~bitmap) != 0) {
        bitmap |= bits;
        equal += odds(word, untested, value);
      }
    }
    double fill = (double) Long.bitCount(bitmap) / Checks.BITMAP_BITS;
    return Math.min(1, equal + fill * fill);
  }

  private double odds(int word, long mask, long value) {
    double odds = 1;
    for (long left = mask; left != 0 && odds > 1e-4; left &= left - 1) {
      double one = ones[Bits.lowest(word, left)];
      odds *= (value & left & -left) == 0 ? 1 - one : one;
    }
    return odds;
  }
}
