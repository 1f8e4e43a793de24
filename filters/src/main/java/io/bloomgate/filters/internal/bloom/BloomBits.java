package io.bloomgate.filters.internal.bloom;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;

/** The standard Bloom filter. Others are made of it, so its bits can be reached one by one. */
public final class BloomBits implements KeyFilter {
  private final long[] words;
  private final int bits;
  private final int hashes;
  private final long seed;
  private long room;

  private BloomBits(long bits, int hashes, long room, long seed) {
    if (bits < 1 || bits > Integer.MAX_VALUE || hashes < 1) {
      throw new IllegalArgumentException(
          "a Bloom filter cannot have " + bits + " bits and " + hashes + " hashes");
    }
    this.words = new long[(int) Math.ceilDiv(bits, Long.SIZE)];
    this.bits = (int) bits;
    this.hashes = hashes;
    this.room = room;
    this.seed = Hashing.mix(seed);
  }

  /** A filter of a given size that is never spent, however many keys it takes. */
  public static BloomBits fixed(long bits, int hashes, long seed) {
    return new BloomBits(bits, hashes, Long.MAX_VALUE, seed);
  }

  /** A filter that is half full, and spent, after this many keys. */
  public static BloomBits holding(int keys, int hashes, long seed) {
    return new BloomBits(bitsFor(keys, hashes), hashes, keys, seed);
  }

  /** A filter for this many keys and some more. */
  public static BloomBits withRoom(int keys, int hashes, long seed) {
    return holding(Prefixes.withRoom(keys), hashes, seed);
  }

  /** The size at which this many keys set half the bits. */
  public static long bitsFor(int keys, int hashes) {
    return (long) Math.ceil((double) Math.max(1, keys) * hashes / Math.log(2));
  }

  @Override
  public void add(long high, long low, int length) {
    long hash = firstHash(high, low, length);
    for (int i = 0; i < hashes; i++, hash = Prefixes.nextHash(hash)) {
      set(indexOf(hash));
    }
    room--;
  }

  @Override
  public long probe(long high, long low, int length) {
    long cost = Cost.QUERY + hashes * Cost.ON_CHIP;
    long hash = firstHash(high, low, length);
    // Two bits to a branch: on one, a miss is a coin toss that the processor cannot predict.
    for (int i = 0; i < hashes; i += 2) {
      long second = i + 1 < hashes ? Prefixes.nextHash(hash) : hash;
      if ((bit(indexOf(hash)) & bit(indexOf(second))) == 0) {
        return cost;
      }
      hash = Prefixes.nextHash(second);
    }
    return cost + Cost.PASSED;
  }

  public long firstHash(long high, long low, int length) {
    return Prefixes.hash(seed, high, low, length);
  }

  /** The bit that the upper half of a hash selects. */
  public int indexOf(long hash) {
    return Hashing.reduce(hash, bits);
  }

  /** 0 or 1. */
  public int bit(int index) {
    return (int) (words[index >>> 6] >>> index) & 1;
  }

  public void set(int index) {
    words[index >>> 6] |= 1L << index;
  }

  public void clear(int index) {
    words[index >>> 6] &= ~(1L << index);
  }

  public int hashes() {
    return hashes;
  }

  @Override
  public boolean isSpent() {
    return room <= 0;
  }

  @Override
  public long bits() {
    return bits;
  }
}
