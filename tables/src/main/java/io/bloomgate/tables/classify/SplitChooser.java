package io.bloomgate.tables.classify;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.rules.Keys;
import java.util.Arrays;

/**
 * Chooses which entries share the next table, by estimating the cost of a lookup on a sample.
 *
 * <p>Demanding more bits gives smaller buckets, but leaves more entries for further tables. The
 * candidates are the bits at which some entry's prefix ends; they are added while the cost falls.
 * Costs are counted in tests of one entry.
 */
final class SplitChooser {
  /** A look in a table reads two places in memory, one after the other. */
  private static final double TABLE_COST = 8;

  /** Past this many entries a search costs only their number to the power of {@link #GROWTH}. */
  private static final double KNEE = 8;

  private static final double GROWTH = 0.3;

  /** The share of packets that are taken to match nothing, and so to reach every table. */
  private static final double MISS_SHARE = 0.3;

  /** Entries left for further tables count for less, as most packets find those tables empty. */
  private static final double LEFTOVER_WEIGHT = 0.6;

  private static final int MAX_ROUNDS = 2;

  private static final long[] FIELD_ENDS = fieldEnds();
  private static final float[] SMALL_SET_COSTS = new float[1024];

  static {
    for (int size = 0; size < SMALL_SET_COSTS.length; size++) {
      SMALL_SET_COSTS[size] = (float) Math.min(size, largeSetCost(size));
    }
  }

  private final long[] ones = new long[Keys.WORDS];
  private final long[] zeros = new long[Keys.WORDS];
  private final long[] weights = new long[Keys.WORDS];
  private Entry[] sample = new Entry[0];
  private long[] masksA;
  private long[] masksB;
  private long[] valuesA;
  private long[] valuesB;
  private int[] buckets;
  private int[] counts;
  private int size;
  private int population;
  private int wordA;
  private int wordB;

  private static long[] fieldEnds() {
    long[] ends = new long[Keys.WORDS];
    for (BitField field : Keys.LAYOUT.fields()) {
      ends[field.word()] |= 1L << field.shift();
    }
    return ends;
  }

  private static double largeSetCost(double entries) {
    return KNEE * Math.pow(entries / KNEE, GROWTH);
  }

  /** What a search among this many entries is likely to cost once they too are arranged. */
  private static double setCost(double entries) {
    return entries < SMALL_SET_COSTS.length
        ? SMALL_SET_COSTS[(int) entries]
        : largeSetCost(entries);
  }

  /** The best split of some entries, or null if testing each is quicker. */
  Split choose(Entry[] entries, int from, int to) {
    drawSample(entries, from, to);
    boolean differ = chooseWords();
    for (int i = 0; i < size; i++) {
      Pattern pattern = sample[i].pattern();
      masksA[i] = pattern.mask().word(wordA);
      masksB[i] = pattern.mask().word(wordB);
      valuesA[i] = pattern.value(wordA);
      valuesB[i] = pattern.value(wordB);
    }
    Arrays.fill(sample, 0, size, null);
    if (!differ) {
      return null;
    }
    Split best = new Split(wordA, wordB, 0, 0);
    double least = cost(0, 0);
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Split start = best;
      for (int side = 0; side < 2; side++) {
        for (long bits = candidates(start, side == 0); bits != 0; bits &= bits - 1) {
          long bitsA = start.bitsA() | (side == 0 ? Long.lowestOneBit(bits) : 0);
          long bitsB = start.bitsB() | (side == 0 ? 0 : Long.lowestOneBit(bits));
          double cost = cost(bitsA, bitsB);
          if (cost < least) {
            least = cost;
            best = new Split(wordA, wordB, bitsA, bitsB);
          }
        }
      }
      if (best.equals(start)) {
        break;
      }
    }
    return least < population ? best : null;
  }

  /** Takes one entry from each of equal stretches, and sorts them from the lowest priority up. */
  private void drawSample(Entry[] entries, int from, int to) {
    population = to - from;
    size = Math.min(population, (int) (16 * Math.sqrt(population)));
    if (size > sample.length) {
      sample = new Entry[size];
      masksA = new long[size];
      masksB = new long[size];
      valuesA = new long[size];
      valuesB = new long[size];
      buckets = new int[size];
      counts = new int[Integer.highestOneBit(size) * 32];
    }
    for (int i = 0; i < size; i++) {
      long offset = (long) i * population + Hashing.reduce(Hashing.mix(i), population);
      sample[i] = entries[from + (int) (offset / size)];
    }
    Arrays.sort(sample, 0, size, (one, other) -> Integer.compare(one.priority(), other.priority()));
  }

  /** Picks the two words in which entries differ most, and tells whether they differ at all. */
  private boolean chooseWords() {
    Arrays.fill(ones, 0);
    Arrays.fill(zeros, 0);
    Arrays.fill(weights, 0);
    for (int i = 0; i < size; i++) {
      Pattern pattern = sample[i].pattern();
      for (int word = 0; word < pattern.mask().length(); word++) {
        ones[word] |= pattern.value(word);
        zeros[word] |= pattern.mask().word(word) & ~pattern.value(word);
      }
    }
    for (int i = 0; i < size; i++) {
      Pattern pattern = sample[i].pattern();
      for (int word = 0; word < pattern.mask().length(); word++) {
        long mask = pattern.mask().word(word);
        weights[word] +=
            128L * Long.bitCount(mask & ones[word] & zeros[word]) + Long.bitCount(mask);
      }
    }
    wordA = heaviestWord();
    weights[wordA] = -1;
    wordB = heaviestWord();
    wordB = weights[wordB] > 0 ? wordB : wordA;
    return ((ones[wordA] & zeros[wordA]) | (ones[wordB] & zeros[wordB])) != 0;
  }

  private int heaviestWord() {
    int heaviest = 0;
    for (int word = 1; word < weights.length; word++) {
      heaviest = weights[word] > weights[heaviest] ? word : heaviest;
    }
    return heaviest;
  }

  /** The last bits of the prefixes that some, but not all, of a split's entries have in a word. */
  private long candidates(Split split, boolean inA) {
    if (!inA && wordA == wordB) {
      return 0;
    }
    long[] masks = inA ? masksA : masksB;
    long fieldEnds = FIELD_ENDS[inA ? wordA : wordB];
    long ends = 0;
    long common = -1;
    for (int i = 0; i < size; i++) {
      if (admits(i, split.bitsA(), split.bitsB())) {
        ends |= masks[i] & (~(masks[i] << 1) | fieldEnds);
        common &= masks[i];
      }
    }
    return ends & ~common;
  }

  private boolean admits(int i, long bitsA, long bitsB) {
    return ((bitsA & ~masksA[i]) | (bitsB & ~masksB[i])) == 0;
  }

  /** Packets are taken to fall on all entries alike, or to match none. */
  private double cost(long bitsA, long bitsB) {
    long commonA = -1;
    long commonB = -1;
    int members = 0;
    int topMember = -1;
    int topOther = -1;
    for (int i = 0; i < size; i++) {
      if (admits(i, bitsA, bitsB)) {
        commonA &= masksA[i];
        commonB &= masksB[i];
        buckets[members++] = i;
        topMember = i;
      } else {
        topOther = i;
      }
    }
    int shift = Long.numberOfLeadingZeros(Integer.highestOneBit(size) * 32L - 1);
    for (int m = 0; m < members; m++) {
      int i = buckets[m];
      long hash = Step.hash(valuesA[i] & commonA, valuesB[i] & commonB, 0xbf58476d1ce4e5b9L);
      buckets[m] = (int) (hash >>> shift);
      counts[buckets[m]]++;
    }
    double scale = (double) population / size;
    double inBuckets = 0;
    int largest = 0;
    for (int m = 0; m < members; m++) {
      int count = counts[buckets[m]];
      counts[buckets[m]] = 0;
      inBuckets += count == 0 ? 0 : count * setCost(1 + (count - 1) * scale);
      largest = Math.max(largest, count);
    }
    if (largest == size || members < 2) {
      return Double.POSITIVE_INFINITY;
    }
    return reach(topMember) * TABLE_COST
        + inBuckets / size
        + LEFTOVER_WEIGHT * reach(topOther) * setCost((size - members) * scale);
  }

  /** The share of packets that are still unmatched at the priority of a sampled entry. */
  private double reach(int index) {
    return MISS_SHARE + (1 - MISS_SHARE) * (index + 1) / size;
  }
}
