package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.Probe;

/**
 * How many bits each class's rules set. Every class is probed by every miss, however few its rules,
 * so a class with half the rules of another gets one hash more. (Bruck, Gao and Jiang, "Weighted
 * Bloom Filter".)
 *
 * @param hashes for each class
 * @param chance the share of keys that will pass by chance
 * @param roughChance the same, if all words were filled alike
 * @param ofLoneRule the hashes for a class of one rule
 */
record Weights(int[] hashes, double chance, double roughChance, int ofLoneRule) {
  /** A bit more to test on each hit must save this share of the misses. */
  private static final double PRICE_OF_HASH = 0.00002;

  private static final double STEP = 0.25;

  /** Three points and their weights stand for a normal distribution of the words' loads. */
  private static final double[] DEVIATIONS = {-StrictMath.sqrt(3), 0, StrictMath.sqrt(3)};

  private static final double[] SHARES = {1 / 6.0, 4 / 6.0, 1 / 6.0};

  /** The best weights for classes with these numbers of keys, in this many words. */
  static Weights of(double[] keys, int words) {
    double total = 0;
    double[] rarity = new double[keys.length];
    for (double count : keys) {
      total += count;
    }
    for (int i = 0; i < keys.length; i++) {
      rarity[i] = PlanSize.log2(total / keys[i]);
    }
    double loneRarity = PlanSize.log2(Math.max(1, total));
    Weights best = null;
    double least = Double.MAX_VALUE;
    for (double base = -Byte.SIZE; base <= BloomImage.MOST_HASHES; base += STEP) {
      int[] hashes = new int[keys.length];
      int[] classes = new int[BloomImage.MOST_HASHES + 1];
      double load = 0;
      double variance = 0;
      for (int i = 0; i < keys.length; i++) {
        hashes[i] = rounded(base + rarity[i]);
        classes[hashes[i]]++;
        load += keys[i] * hashes[i] / words;
        variance += keys[i] * hashes[i] * hashes[i] / words;
      }
      double chance = 0;
      for (int i = 0; i < SHARES.length; i++) {
        double fill = fillAt(load + DEVIATIONS[i] * Math.sqrt(variance));
        chance += SHARES[i] * chanceAtFill(classes, fill);
      }
      double cost = chance + PRICE_OF_HASH * load * words / Math.max(1, total);
      if (cost < least) {
        least = cost;
        double rough = chanceAtFill(classes, fillAt(load));
        best = new Weights(hashes, chance, rough, rounded(base + loneRarity));
      }
    }
    return best;
  }

  /** The chance that some class passes, given how many classes have each number of hashes. */
  static double chanceAtFill(int[] classesByHashes, double fill) {
    double allStop = 1;
    double passes = 1;
    for (int hashes = 1; hashes < classesByHashes.length; hashes++) {
      passes *= fill;
      double stops = 1 - passes;
      for (int power = classesByHashes[hashes]; power > 0; power >>= 1, stops *= stops) {
        allStop *= (power & 1) == 0 ? 1 : stops;
      }
    }
    return 1 - allStop;
  }

  private static double fillAt(double load) {
    return 1 - StrictMath.exp(-Math.max(0, load) / Probe.WORD_BITS);
  }

  private static int rounded(double hashes) {
    return Math.clamp(Math.round(hashes), 1, BloomImage.MOST_HASHES);
  }
}
