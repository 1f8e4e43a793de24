package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;

/**
 * Probes a sorted list of hashes in Elias-Fano form, which takes two bits a key beyond the least
 * possible, where a Bloom filter takes 44% more. Its probes scatter, so it serves only tables that
 * fit whole in the words that one lookup may read. Immutable.
 *
 * <p>A hash is a bucket and some low bits. The bits hold, in order: for every 64th bucket, the
 * number of hashes before it; for each bucket, a one per hash and then a zero; and the low bits.
 */
final class PackedImage implements Image {
  static final int MOST_BITS = Plan.MOST_WORDS_READ * Probe.WORD_BITS;

  private static final int BUCKETS_PER_MARK = 64;
  private static final int MOST_LOW_BITS = 19;

  private final Program program;
  private final Geometry geometry;
  private final long[] bits;

  /** How many hashes there are, and how they are cut. */
  record Geometry(int hashes, int buckets, int lowBits) {
    /**
     * The one that tells the most hashes apart in this many bits; it has no bucket if none fits.
     */
    static Geometry fitting(int hashes, long bits) {
      Geometry best = new Geometry(hashes, 0, 0);
      for (int low = 0; low <= MOST_LOW_BITS; low++) {
        long spare = Math.min(bits, MOST_BITS) - (long) hashes * (low + 1) - best.markBits();
        long buckets = spare * BUCKETS_PER_MARK / (BUCKETS_PER_MARK + best.markBits());
        if (buckets << low > best.range()) {
          best = new Geometry(hashes, (int) buckets, low);
        }
      }
      return best;
    }

    long range() {
      return (long) buckets << lowBits;
    }

    /** The chance that a probe for an absent key passes. */
    double chance() {
      return buckets == 0 ? 1 : Math.min(1, (double) hashes / range());
    }

    int markBits() {
      return Integer.SIZE - Integer.numberOfLeadingZeros(hashes);
    }

    int unaryAt() {
      return Math.ceilDiv(buckets, BUCKETS_PER_MARK) * markBits();
    }

    int lowAt() {
      return unaryAt() + buckets + hashes;
    }

    int bits() {
      return lowAt() + hashes * lowBits;
    }

    /** Keeps the order of the 31-bit hashes that it is given. */
    long place(int shortHash) {
      return shortHash * range() >>> Integer.SIZE - 1;
    }
  }

  /** Packs the different ones of the first {@code count} short hashes, which are sorted. */
  PackedImage(Program program, Geometry geometry, int[] sorted, int count) {
    this.program = program;
    this.geometry = geometry;
    bits = new long[geometry.bits() / Long.SIZE + 2];
    int markBits = geometry.markBits();
    int unaryAt = geometry.unaryAt();
    int lowAt = geometry.lowAt();
    int marks = Math.ceilDiv(geometry.buckets, BUCKETS_PER_MARK);
    int marked = 0;
    int packed = 0;
    for (int i = 0; i < count; i++) {
      if (i == 0 || sorted[i] != sorted[i - 1]) {
        long place = geometry.place(sorted[i]);
        int bucket = (int) (place >>> geometry.lowBits);
        for (; marked <= bucket / BUCKETS_PER_MARK; marked++) {
          write(marked * markBits, packed);
        }
        write(unaryAt + bucket + packed, 1);
        write(lowAt + packed++ * geometry.lowBits, place & ones(geometry.lowBits));
      }
    }
    for (; marked < marks; marked++) {
      write(marked * markBits, packed);
    }
  }

  /** The 31 bits of a class's hash that are kept. */
  static int shortHash(long hash) {
    return (int) (hash * Hashing.GOLDEN >>> Integer.SIZE + 1);
  }

  @Override
  public int probe(long[] key) {
    long[] steps = program.steps;
    int traits = Traits.of(program.traitTests, key);
    long anchorHash = program.end == 0 ? 0 : Program.anchorHash(steps, 0, key, program.seed);
    int found = 0;
    for (int at = Program.STEP; at < program.end && found >= 0; at += Program.STEP) {
      if (Program.applies(steps[at], traits)) {
        found |= find(geometry.place(shortHash(Program.hash(steps, at, key, anchorHash))));
      }
    }
    return Probe.of(found < 0, Integer.bitCount(found & Integer.MAX_VALUE));
  }

  /** A bit for each word that was read, and the sign bit if the place is in the list. */
  private int find(long place) {
    int bucket = (int) (place >>> geometry.lowBits);
    int markAt = bucket / BUCKETS_PER_MARK * geometry.markBits();
    int before = (int) (read(markAt) & ones(geometry.markBits()));
    int start = geometry.unaryAt() + (bucket & -BUCKETS_PER_MARK) + before;
    int at = afterZeros(start, bucket % BUCKETS_PER_MARK);
    int lowAt = geometry.lowAt() + (at - geometry.unaryAt() - bucket) * geometry.lowBits;
    int words = wordsOf(markAt, geometry.markBits());
    for (; (read(at) & 1) != 0; at++, lowAt += geometry.lowBits) {
      words |= wordsOf(lowAt, geometry.lowBits);
      if (((read(lowAt) ^ place) & ones(geometry.lowBits)) == 0) {
        return words | wordsOf(start, at + 1 - start) | Integer.MIN_VALUE;
      }
    }
    return words | wordsOf(start, at + 1 - start);
  }

  private int afterZeros(int start, int count) {
    int at = start;
    for (int left = count; left > 0; at += Long.SIZE) {
      long zeros = ~read(at);
      if (Long.bitCount(zeros) >= left) {
        return at + Long.numberOfTrailingZeros(Long.expand(1L << left - 1, zeros)) + 1;
      }
      left -= Long.bitCount(zeros);
    }
    return at;
  }

  private static int wordsOf(int at, int length) {
    int last = (at + length - 1) / Probe.WORD_BITS;
    return length == 0 ? 0 : (2 << last) - (1 << at / Probe.WORD_BITS);
  }

  private static long ones(int count) {
    return (1L << count) - 1;
  }

  /** The 64 bits from this one on. */
  private long read(int at) {
    return bits[at >>> 6] >>> at | bits[(at >>> 6) + 1] << 1 << ~at;
  }

  private void write(int at, long value) {
    bits[at >>> 6] |= value << at;
    bits[(at >>> 6) + 1] |= value >>> 1 >>> ~at;
  }

  @Override
  public long digest() {
    return Hashing.hash(program.digest() + geometry.range(), bits);
  }
}
