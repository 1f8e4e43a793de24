package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;
import java.util.List;
import java.util.stream.LongStream;

/**
 * A leaf's check: a tiny Bloom filter over a window of the key that all the leaf's rows fix. It may
 * pass a key that matches none of them, and never stops one that matches.
 *
 * <p>A window is one word of the key and a prefix of each 16-bit quarter of that word. Lengths 16,
 * 8, 0, 0 of the addresses' word are the source's /24. The window's bits are divided by two
 * polynomials, as in a CRC, and each remainder picks a bit of the bitmap.
 */
final class Checks {
  static final int INDEX_BITS = 5;
  static final int BITMAP_BITS = 1 << INDEX_BITS;
  static final int QUARTERS = 4;
  static final int QUARTER_BITS = 16;
  static final int LENGTH_BITS = 5;
  static final int LENGTHS_BITS = QUARTERS * LENGTH_BITS;

  /** Both are primitive, so windows that differ within five adjacent bits never collide. */
  private static final long[] FIRST = parities(0b100101);

  private static final long[] SECOND = parities(0b111101);

  /**
   * The bits of a key that a leaf's check looks at.
   *
   * @param word which word of the key
   * @param lengths a prefix length for each quarter of it
   */
  record Window(int word, int lengths) {
    static final Window NONE = new Window(0, 0);

    boolean isFixedBy(Pattern pattern) {
      return (mask(lengths) & ~pattern.mask().word(word)) == 0;
    }

    boolean passes(long[] key, long bitmap) {
      return (bitsOf(key[word] & mask(lengths)) & ~bitmap) == 0;
    }

    long bitmapOf(List<Row> rows) {
      long mask = mask(lengths);
      long bitmap = 0;
      for (Row row : rows) {
        bitmap |= bitsOf(row.pattern.value(word) & mask);
      }
      return bitmap;
    }
  }

  private Checks() {}

  /** The lengths of the longest prefixes that a mask's word holds, its lowest quarter lowest. */
  static int lengthsWithin(long mask) {
    int lengths = 0;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
      long free = ~mask << (Long.SIZE - QUARTER_BITS * (quarter + 1));
      lengths |= Math.min(QUARTER_BITS, Long.numberOfLeadingZeros(free)) << (quarter * LENGTH_BITS);
    }
    return lengths;
  }

  static long mask(int lengths) {
    long mask = 0;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
      int length = lengths >>> (quarter * LENGTH_BITS) & ((1 << LENGTH_BITS) - 1);
      mask |= (0xffff0000L >>> length & 0xffff) << (quarter * QUARTER_BITS);
    }
    return mask;
  }

  /** The one or two bits of the bitmap that stand for a window's value. */
  static long bitsOf(long value) {
    return 1L << remainder(value, FIRST) | 1L << remainder(value, SECOND);
  }

  static long[] matrix() {
    return LongStream.concat(LongStream.of(FIRST), LongStream.of(SECOND)).toArray();
  }

  private static int remainder(long value, long[] parities) {
    int remainder = 0;
    for (int bit = 0; bit < INDEX_BITS; bit++) {
      remainder |= (Long.bitCount(value & parities[bit]) & 1) << bit;
    }
    return remainder;
  }

  /** For each bit of a remainder, the bits of the dividend whose parity it is. */
  private static long[] parities(int polynomial) {
    long[] parities = new long[INDEX_BITS];
    int power = 1;
    for (int input = 0; input < Long.SIZE; input++) {
      for (int bit = 0; bit < INDEX_BITS; bit++) {
        parities[bit] |= (long) (power >>> bit & 1) << input;
      }
      power <<= 1;
      power ^= power >= BITMAP_BITS ? polynomial : 0;
    }
    return parities;
  }
}
