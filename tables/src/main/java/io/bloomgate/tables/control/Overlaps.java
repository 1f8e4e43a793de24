package io.bloomgate.tables.control;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the rules that overlap a pinned rule below them. It splits both sets on a bit at which they
 * differ, so that most pairs are never compared.
 */
final class Overlaps {
  private static final long PAIRS_WORTH_A_SPLIT = 20_000;
  private static final int SAMPLE = 32;
  private static final int FREE = 2;

  private final List<Rule> ranked;
  private final BitSet found = new BitSet();

  private Overlaps(List<Rule> ranked) {
    this.ranked = ranked;
  }

  /** The places of those rules, in a list that starts with the highest. */
  static BitSet abovePins(List<Rule> ranked) {
    Overlaps overlaps = new Overlaps(ranked);
    int[] pins = IntStream.range(0, ranked.size()).filter(i -> ranked.get(i).pinned()).toArray();
    overlaps.search(IntStream.range(0, ranked.size()).toArray(), pins);
    return overlaps.found;
  }

  private void search(int[] rules, int[] pins) {
    int bit = (long) rules.length * pins.length < PAIRS_WORTH_A_SPLIT ? -1 : bestBit(rules, pins);
    if (bit < 0) {
      compareAll(rules, pins);
      return;
    }
    for (int side = 0; side <= FREE; side++) {
      int value = side;
      search(
          IntStream.of(rules).filter(rule -> bitOf(rule, bit) == value).toArray(),
          IntStream.of(pins).filter(pin -> bitOf(pin, bit) + value != 1).toArray());
    }
  }

  private void compareAll(int[] rules, int[] pins) {
    for (int rule : rules) {
      for (int i = pins.length - 1; i >= 0 && pins[i] > rule; i--) {
        if (ranked.get(rule).overlaps(ranked.get(pins[i]))) {
          found.set(rule);
          break;
        }
      }
    }
  }

  /** The bit that parts the most pairs of a sample, or -1 if none parts a sixteenth of them. */
  private int bestBit(int[] rules, int[] pins) {
    int[][] ofRules = countBits(rules);
    int[][] ofPins = countBits(pins);
    int best = -1;
    int mostParted = SAMPLE * SAMPLE / 16;
    for (int bit = 0; bit < Keys.WORDS * Long.SIZE; bit++) {
      int parted = ofRules[0][bit] * ofPins[1][bit] + ofRules[1][bit] * ofPins[0][bit];
      if (parted > mostParted) {
        best = bit;
        mostParted = parted;
      }
    }
    return best;
  }

  private int[][] countBits(int[] places) {
    int[][] counts = new int[FREE + 1][Keys.WORDS * Long.SIZE];
    for (int i = 0; i < SAMPLE; i++) {
      int place = places[i * places.length / SAMPLE];
      int bits = ranked.get(place).match().pattern().mask().length() * Long.SIZE;
      for (int bit = 0; bit < bits; bit++) {
        counts[bitOf(place, bit)][bit]++;
      }
    }
    return counts;
  }

  private int bitOf(int place, int bit) {
    Pattern pattern = ranked.get(place).match().pattern();
    int word = bit / Long.SIZE;
    return (pattern.mask().word(word) >>> bit & 1) == 0
        ? FREE
        : (int) (pattern.value(word) >>> bit & 1);
  }
}
