package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.gate.image.BloomImage;
import io.bloomgate.filters.internal.gate.image.Ribbon;
import io.bloomgate.filters.internal.gate.image.RibbonImage;

/**
 * How many hashes each class's rules get: bits of a Bloom word, or equations of a ribbon. Every
 * class is probed by every miss, however few its rules, so a class with half the rules of another
 * should pass half as many by chance. (Bruck, Gao and Jiang, "Weighted Bloom Filter".)
 *
 * @param hashes for each class
 * @param load the hashes of all keys together
 * @param chance the share of keys that will pass by chance
 * @param roughChance the same, if all words were filled alike
 * @param ofLoneRule the hashes for a class of one rule
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
public record Weights(
    int[] hashes, double load, double chance, double roughChance, int ofLoneRule) {
  /** A hash more to test on each hit must save this share of the misses. */
  private static final double PRICE_OF_HASH = 0.00002;

  /** The rows that a ribbon needs for each equation. */
  private static final double ROWS_PER_EQUATION = 1.035;

  private static final double LEAST_COLUMNS = 4;
  private static final int[] COLUMNS_TRIED = {5, 7, 10};

  /** A key's bits lie in two words, which leaves about this much of the variance of their loads. */
  private static final double SQUARES_LEFT = 0.55;

  /** Three points and their weights stand for a normal distribution of the words' loads. */
  private static final double[] DEVIATIONS = {-StrictMath.sqrt(3), 0, StrictMath.sqrt(3)};

  private static final double[] SHARES = {1 / 6.0, 4 / 6.0, 1 / 6.0};

  /** The classes' sizes, and the weights that follow from one rule for rounding them. */
  private static final class Search {
    final double[] keys;
    final double[] rarity;
    double total;
    int[] hashes;
    int[] classesByHashes;
    int ofLoneRule;
    double load;
    double squares;
    Weights best;
    double least = Double.MAX_VALUE;

    Search(double[] keys) {
      this.keys = keys;
      rarity = new double[keys.length];
      for (double count : keys) {
        total += count;
      }
      for (int i = 0; i < keys.length; i++) {
        rarity[i] = ShapeHistogram.log2(total / keys[i]);
      }
    }

    /** Aims at {@code base} halvings and one more for each of rarity, at so many for each hash. */
    void weigh(double base, int halvingsPerHash, int most) {
      hashes = new int[keys.length];
      classesByHashes = new int[most + 1];
      load = 0;
      squares = 0;
      for (int i = 0; i < keys.length; i++) {
        hashes[i] = Math.clamp(Math.round((base + rarity[i]) / halvingsPerHash), 1, most);
        classesByHashes[hashes[i]]++;
        load += keys[i] * hashes[i];
        squares += keys[i] * hashes[i] * hashes[i];
      }
      double lone = base + ShapeHistogram.log2(Math.max(1, total));
      ofLoneRule = Math.clamp(Math.round(lone / halvingsPerHash), 1, most);
    }

    void offer(double penalty, double chance, double roughChance) {
      double cost = penalty + chance + PRICE_OF_HASH * load / Math.max(1, total);
      if (cost < least) {
        least = cost;
        best = new Weights(hashes, load, chance, roughChance, ofLoneRule);
      }
    }
  }

  /** The best weights for classes with these numbers of keys, in this many Bloom words. */
  static Weights forBloom(double[] keys, int words) {
    Search search = new Search(keys);
    boolean twoWords = Plan.usesTwoWords(keys.length);
    for (double base = -4; base <= BloomImage.MOST_HASHES; base += 0.25) {
      search.weigh(base, 1, BloomImage.MOST_HASHES);
      double[] meanPowers = new double[BloomImage.MOST_HASHES + 1];
      for (int i = 0; i < SHARES.length; i++) {
        double load =
            search.load / words
                + DEVIATIONS[i] * Math.sqrt((twoWords ? SQUARES_LEFT : 1) * search.squares / words);
        addPowers(meanPowers, fillAt(load), SHARES[i]);
      }
      double chance = bloomChance(search.classesByHashes, meanPowers, twoWords);
      search.offer(0, chance, chanceOfAny(search.classesByHashes, fillAt(search.load / words)));
    }
    return search.best;
  }

  /** The best weights for classes with these numbers of keys, in a ribbon of this many bits. */
  static Weights forRibbon(double[] keys, long bits) {
    Search search = new Search(keys);
    for (int columns : COLUMNS_TRIED) {
      for (double base = 0; base <= Ribbon.MOST_COLUMNS; base += 0.5) {
        search.weigh(base, columns, Ribbon.MOST_EQUATIONS);
        double rows = Math.max(1, search.load * ROWS_PER_EQUATION);
        double chance = ribbonChance(search.classesByHashes, bits / rows);
        // With fewer columns, a few keys more would leave too few to probe.
        search.offer(bits / rows < LEAST_COLUMNS ? search.load : 0, chance, chance);
      }
    }
    return search.best;
  }

  /** Adds to the means of the powers of the words' fills a fill that has this share of them. */
  public static void addPowers(double[] meanPowers, double fill, double share) {
    double term = share;
    for (int power = 0; power < meanPowers.length; power++, term *= fill) {
      meanPowers[power] += term;
    }
  }

  /** The chance that some class finds its bits set in both of its words. */
  public static double bloomChance(int[] classesByHashes, double[] meanPowers, boolean twoWords) {
    double allStop = 1;
    for (int hashes = 1; hashes < classesByHashes.length; hashes++) {
      int first = BloomImage.inFirstWord(hashes, twoWords);
      double stops = 1 - meanPowers[first] * meanPowers[hashes - first];
      for (int i = 0; i < classesByHashes[hashes]; i++) {
        allStop *= stops;
      }
    }
    return 1 - allStop;
  }

  /** The chance that some class passes a ribbon in which a part of the rows has one column more. */
  public static double ribbonChance(int[] classesByHashes, double columns) {
    if (columns < RibbonImage.FIRST_COLUMNS) {
      return 1;
    }
    int whole = (int) Math.min(Ribbon.MOST_COLUMNS, columns);
    double longer = Math.min(1, columns - whole);
    return longer * chanceOfAny(classesByHashes, Math.scalb(0.5, -whole))
        + (1 - longer) * chanceOfAny(classesByHashes, Math.scalb(1.0, -whole));
  }

  /** The chance that some class passes, given that of one hash and how many classes have each. */
  public static double chanceOfAny(int[] classesByHashes, double ofOneHash) {
    double allStop = 1;
    double passes = 1;
    for (int hashes = 1; hashes < classesByHashes.length; hashes++) {
      passes *= ofOneHash;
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
}
