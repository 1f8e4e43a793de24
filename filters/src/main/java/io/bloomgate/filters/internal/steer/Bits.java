package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;

/** Single bits of a key, by position: 0 is the most significant bit of word 0. */
public final class Bits {
  private Bits() {}

  public static int word(int position) {
    return position >>> 6;
  }

  /** The position's bit within its word. */
  public static long mask(int position) {
    return Long.MIN_VALUE >>> position;
  }

  /** The position of the lowest bit that is set in some bits of a word. */
  public static int lowest(int word, long bits) {
    return word * Long.SIZE + Long.SIZE - 1 - Long.numberOfTrailingZeros(bits);
  }

  public static int of(long[] key, int position) {
    return (key[word(position)] & mask(position)) == 0 ? 0 : 1;
  }

  public static int of(Pattern pattern, int position) {
    return (pattern.value(word(position)) & mask(position)) == 0 ? 0 : 1;
  }

  public static boolean isFixed(Pattern pattern, int position) {
    return (pattern.mask().word(word(position)) & mask(position)) != 0;
  }
}
