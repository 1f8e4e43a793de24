package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.internal.Hashing;

/**
 * The ternary prefix-tagging encoder (TPE, Algorithm 3). A codeword is a tag bit that tells a
 * prefix from an exact value, the prefix, and then a 1 and zeros in place of the masked bits.
 */
public final class PrefixEncoder {
  private PrefixEncoder() {}

  /** The codeword of a field of under 64 bits whose last {@code masked} bits are free. */
  public static long encode(long value, int width, int masked) {
    return (masked == 0 ? 0 : 1L << width) | mark(value, masked);
  }

  /** A hash of the codeword of a field of 32 or 128 bits. */
  static long hash(long seed, long high, long low, int width, int masked) {
    if (width < Long.SIZE) {
      return Hashing.combine(seed, encode(low, width, masked));
    }
    boolean intoHigh = masked > Long.SIZE;
    long hash = Hashing.combine(seed, masked == 0 ? 0 : 1);
    hash = Hashing.combine(hash, intoHigh ? mark(high, masked - Long.SIZE) : high);
    return Hashing.combine(hash, intoHigh ? 0 : mark(low, masked));
  }

  private static long mark(long value, int masked) {
    return masked == 0 ? value : (value >>> (masked - 1) | 1) << (masked - 1);
  }
}
