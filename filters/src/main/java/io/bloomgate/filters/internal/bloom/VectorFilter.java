package io.bloomgate.filters.internal.bloom;

import io.bloomgate.filters.internal.prefix.Prefixes;

/**
 * A Bloom filter that answers with lanes. Each hash of a key selects a vector of bits, one for each
 * lane; adding sets one lane in all of them, and a query ANDs them.
 *
 * <p>With aligned vectors each lane is a filter of its own, and a popular one fills up. With
 * overlapping ones a vector may start at any bit, so all lanes share all bits and only the number
 * of keys matters.
 */
public final class VectorFilter {
  private final long[] words;
  private final long vectors;
  private final int spacing;
  private final int hashes;
  private final long bits;

  private VectorFilter(long vectors, int spacing, int lanes, int hashes) {
    this.vectors = vectors;
    this.spacing = spacing;
    this.hashes = hashes;
    this.bits = (vectors - 1) * spacing + lanes;
    this.words = new long[Math.toIntExact(bits / Long.SIZE + 2)];
  }

  public static VectorFilter aligned(long vectors, int lanes, int hashes) {
    return new VectorFilter(vectors, lanes, lanes, hashes);
  }

  /** A filter that is half full after this many keys, whatever their lanes. */
  public static VectorFilter overlapping(int keys, int lanes, int hashes) {
    return new VectorFilter(BloomBits.bitsFor(keys, hashes), 1, lanes, hashes);
  }

  public void add(long hash, int lane) {
    for (int i = 0; i < hashes; i++, hash = Prefixes.nextHash(hash)) {
      long index = start(hash) + lane;
      words[(int) (index >>> 6)] |= 1L << index;
    }
  }

  /** Of up to 64 lanes from the first, those that pass the key, as bits from the lowest. */
  public long query(long hash, int firstLane, int lanes) {
    long passing = -1L >>> (Long.SIZE - lanes);
    // Four reads to a branch, so that their cache misses overlap.
    for (int i = 0;
        i < hashes && (i % 4 != 0 || passing != 0);
        i++, hash = Prefixes.nextHash(hash)) {
      long index = start(hash) + firstLane;
      int word = (int) (index >>> 6);
      passing &= words[word] >>> index | words[word + 1] << 1 << ~index;
    }
    return passing;
  }

  private long start(long hash) {
    return Math.unsignedMultiplyHigh(hash, vectors) * spacing;
  }

  public int hashes() {
    return hashes;
  }

  public long bits() {
    return bits;
  }
}
