package io.bloomgate.filters.internal.gate.store;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.image.BloomImage;
import io.bloomgate.filters.internal.gate.image.GateImage;
import io.bloomgate.filters.internal.gate.image.Program;
import io.bloomgate.filters.internal.gate.planner.Plan;
import io.bloomgate.filters.internal.gate.planner.Weights;
import io.bloomgate.filters.internal.gate.shape.LongCounts;

/**
 * Keeps a {@link BloomImage} exact under deletes. Each bit has a three-bit counter, off the chip,
 * of the keys that set it beyond the first; what a counter cannot hold spills into a table.
 */
public final class BloomStore implements HashStore {
  private static final int COUNTER_BITS = 3;
  private static final int CROWDED_BITS = Probe.WORD_BITS * 7 / 8;

  private final long[] longs;
  private final boolean twoWords;

  /** For each long, three more that hold the first, second and third bits of its counters. */
  private final long[] counters;

  private final LongCounts spilled = new LongCounts();

  /**
   * Keys whose bits were all set when they came, as are those of folded port ranges. Each is in the
   * counters once, however often it came.
   */
  private final LongCounts repeated = new LongCounts();

  private long setBits;
  private BloomImage image;

  public BloomStore(int words, boolean twoWords) {
    this.twoWords = twoWords;
    longs = new long[words * BloomImage.LONGS_PER_WORD];
    counters = new long[longs.length * COUNTER_BITS];
  }

  @Override
  public boolean add(long anchorHash, long hash, int hashes) {
    int word = BloomImage.word(anchorHash, longs);
    long set = 1;
    for (int i = 0; i < hashes; i++) {
      set &=
          longs[BloomImage.longOf(longs, twoWords, anchorHash, hash, hashes, i)]
              >>> BloomImage.bit(hash, i);
    }
    if (set == 0 || repeated.add(identity(anchorHash, hash, hashes), 1) == 0) {
      for (int i = 0; i < hashes; i++) {
        raise(
            BloomImage.longOf(longs, twoWords, anchorHash, hash, hashes, i),
            BloomImage.bit(hash, i));
      }
    }
    return set != 0 && setBitsOf(word) > CROWDED_BITS;
  }

  @Override
  public void remove(long anchorHash, long hash, int hashes) {
    long identity = identity(anchorHash, hash, hashes);
    if (repeated.get(identity) == 0 || repeated.add(identity, -1) == 1) {
      for (int i = 0; i < hashes; i++) {
        lower(
            BloomImage.longOf(longs, twoWords, anchorHash, hash, hashes, i),
            BloomImage.bit(hash, i));
      }
    }
  }

  private static long identity(long anchorHash, long hash, int hashes) {
    return Hashing.combine(anchorHash + hashes, hash);
  }

  /** Adds one, with the carry running through the three longs. */
  private void raise(int at, int bit) {
    long carry = longs[at] & 1L << bit;
    setBits += (carry >>> bit) ^ 1;
    longs[at] |= 1L << bit;
    int first = at * COUNTER_BITS;
    if ((carry & counters[first] & counters[first + 1] & counters[first + 2]) != 0) {
      spilled.add((long) at * Long.SIZE + bit, 1);
      return;
    }
    for (int i = first; i < first + COUNTER_BITS; i++) {
      counters[i] ^= carry;
      carry &= ~counters[i];
    }
  }

  private void lower(int at, int bit) {
    int first = at * COUNTER_BITS;
    long all = counters[first] & counters[first + 1] & counters[first + 2];
    if ((all >>> bit & 1) != 0 && spilled.get((long) at * Long.SIZE + bit) > 0) {
      spilled.add((long) at * Long.SIZE + bit, -1);
      return;
    }
    long borrow = (counters[first] | counters[first + 1] | counters[first + 2]) & 1L << bit;
    setBits -= (borrow >>> bit) ^ 1;
    longs[at] ^= borrow ^ 1L << bit;
    for (int i = first; i < first + COUNTER_BITS; i++) {
      counters[i] ^= borrow;
      borrow &= counters[i];
    }
  }

  private int setBitsOf(int word) {
    int set = 0;
    for (int i = word; i < word + BloomImage.LONGS_PER_WORD; i++) {
      set += Long.bitCount(longs[i]);
    }
    return set;
  }

  @Override
  public GateImage image(Plan plan, Program program) {
    if (image == null || image.program() != program) {
      image = new BloomImage(program, longs, twoWords);
    }
    return image;
  }

  @Override
  public double roughChance(Plan plan) {
    return Weights.chanceOfAny(plan.classesByHashes(), fill());
  }

  @Override
  public double chance(Plan plan) {
    double[] meanPowers = new double[BloomImage.MOST_HASHES + 1];
    for (int word = 0; word < longs.length; word += BloomImage.LONGS_PER_WORD) {
      Weights.addPowers(
          meanPowers,
          (double) setBitsOf(word) / Probe.WORD_BITS,
          (double) BloomImage.LONGS_PER_WORD / longs.length);
    }
    return Weights.bloomChance(plan.classesByHashes(), meanPowers, twoWords);
  }

  @Override
  public long[] memory() {
    return longs;
  }

  @Override
  public double fill() {
    return (double) setBits / Long.SIZE / Math.max(1, longs.length);
  }

  @Override
  public long shadowBytes() {
    return (long) counters.length * Long.BYTES + spilled.bytes() + repeated.bytes();
  }
}
