package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.Hashing;

/**
 * The sizes of {@code tsa-bf}'s segments, and how a hash names a bit of one. Its low bits pick the
 * bit in a word, and the rest, scaled down to the depth, pick the word.
 *
 * @param wordBits a power of two
 */
public record SegmentShape(int count, int depth, int wordBits) {
  /** Each further segment is a stage that every hit pays for, and eight stop nearly all. */
  private static final int MOST_SEGMENTS = 8;

  /** With these, no word is more than an eighth likelier to be picked than another. */
  private static final int SPARE_ADDRESS_BITS = 3;

  private static final int LEAST_SHARED_WORD = 128;

  /** As many segments as equation 10 asks for, rounded down. Words shrink if they must, to fit. */
  static SegmentShape within(long bits, int capacity, int wordBits) {
    int count =
        Math.clamp((long) Equations.idealSegments((double) bits, capacity), 1, MOST_SEGMENTS);
    long each = Math.max(1, bits / count);
    int width = (int) Math.min(wordBits, Long.highestOneBit(each));
    return new SegmentShape(count, (int) (each / width), width);
  }

  /**
   * What a segment's H3 hash XORs in for one bit of a key, counted from the key's most significant.
   * The bit after the key's last is the tag of a prefix. A chip has these rows wired in.
   */
  public long row(long seed, int segment, int keyBit) {
    return Hashing.combine(Hashing.combine(seed, segment), keyBit) & ((1L << hashBits()) - 1);
  }

  /** Whether the lead picks the word, so that all lengths share one read, as in the paper. */
  public boolean sharesWords() {
    return wordBits >= LEAST_SHARED_WORD;
  }

  public int bitChoiceBits() {
    return Integer.numberOfTrailingZeros(wordBits);
  }

  public int addressBits() {
    return BitWriter.widthOf(depth - 1L) + SPARE_ADDRESS_BITS;
  }

  public int hashBits() {
    return bitChoiceBits() + addressBits();
  }

  public int address(long hash) {
    return (int) (((hash >>> bitChoiceBits()) * depth) >>> addressBits());
  }

  long segmentBits() {
    return (long) depth * wordBits;
  }
}
