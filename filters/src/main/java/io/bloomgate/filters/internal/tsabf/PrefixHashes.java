package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Mask;

/**
 * Each segment's H3 hash of the paper's codewords. H3 XORs a random row for each set bit, so the
 * hash of a prefix is a partial sum of the hash of the whole address, and one circuit gives all
 * lengths. With rows r0 to r5 and a tag row t, {@code 11****} has the codeword {@code 1 111000} and
 * the hash t ^ r0 ^ r1 ^ r2; {@code 1101**} adds r3 to the same partial sum, and has r4 for r2.
 */
final class PrefixHashes {
  private final long[][] rows;

  PrefixHashes(SegmentShape shape, long seed, int keyWords) {
    rows = new long[shape.count()][keyWords * Long.SIZE + 1];
    for (int segment = 0; segment < rows.length; segment++) {
      for (int bit = 0; bit < rows[segment].length; bit++) {
        rows[segment][bit] = shape.row(seed, segment, bit);
      }
    }
  }

  /** Of the key's bits under a mask. */
  long ofFields(int segment, long[] key, Mask mask) {
    long hash = 0;
    for (int word = 0; word < mask.length(); word++) {
      hash ^= sum(segment, word, key[word] & mask.word(word));
    }
    return hash;
  }

  /** The same with a 1 after each run of the mask, which keeps other masks' codewords apart. */
  long ofTaggedFields(int segment, long[] key, Mask mask) {
    long hash = 0;
    for (int word = 0; word < mask.length(); word++) {
      long fixed = mask.word(word);
      hash ^= sum(segment, word, (key[word] & fixed) | (fixed >>> 1 & ~fixed));
    }
    return hash;
  }

  /** What an address's bits from one up to another add to the partial sum. */
  long ofBits(int segment, long[] key, BitField address, int from, int to) {
    long hash = 0;
    int end = address.offset() + to;
    for (int at = address.offset() + from; at < end; at = (at | Long.SIZE - 1) + 1) {
      long before = end >>> 6 > at >>> 6 ? -1L : ~(-1L >>> end);
      hash ^= sum(segment, at >>> 6, key[at >>> 6] & -1L >>> at & before);
    }
    return hash;
  }

  /** What turns the partial sum of a prefix into the hash of its codeword. */
  long ofTag(int segment, BitField address, int length) {
    long[] own = rows[segment];
    return length == address.width() ? 0 : own[own.length - 1] ^ own[address.offset() + length];
  }

  private long sum(int segment, int word, long bits) {
    long[] own = rows[segment];
    long hash = 0;
    for (; bits != 0; bits &= bits - 1) {
      hash ^= own[word * Long.SIZE + Long.SIZE - 1 - Long.numberOfTrailingZeros(bits)];
    }
    return hash;
  }
}
