package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.tsabf.AddressFamily;

/** A way to turn a destination prefix into an element of a binary set. */
enum PrefixScheme {
  /** The paper's own encoder: one codeword per prefix, and no two alike. */
  TAGGED,

  /** DBF (Song et al.): the prefix padded with zeros, so 10.0.0.0/8 and /16 are one element. */
  PADDED,

  /** The scheme of Priya and Lim: what a CRC register holds once the prefix is shifted in. */
  CRC;

  private static final int CRC_32_POLYNOMIAL = 0x04c11db7;
  private static final int[] CRC_OF_BYTE = new int[256];

  static {
    for (int value = 0; value < CRC_OF_BYTE.length; value++) {
      CRC_OF_BYTE[value] = shiftIn(0, value, Byte.SIZE);
    }
  }

  long element(long seed, AddressFamily family, long[] key, int length) {
    if (this == TAGGED) {
      return family.codeword(seed, key, length);
    }
    boolean wide = family.width() == 128;
    long first = wide ? family.address().getHigh(key) : family.address().get(key) << 32;
    long second = wide ? family.address().get(key) : 0;
    if (this == CRC) {
      return Hashing.combine(seed, crc(first, second, length));
    }
    return Hashing.combine(Hashing.combine(seed, keep(first, length)), keep(second, length - 64));
  }

  private static long keep(long bits, int leading) {
    return leading <= 0 ? 0 : bits & -1L << Math.max(0, Long.SIZE - leading);
  }

  static int crc(long first, long second, int length) {
    int register = 0;
    for (int done = 0; done < length; done += Byte.SIZE) {
      int next = (int) ((done < Long.SIZE ? first : second) << done >>> 56);
      register =
          length - done >= Byte.SIZE
              ? register << Byte.SIZE ^ CRC_OF_BYTE[register >>> 24 ^ next]
              : shiftIn(register, next, length - done);
    }
    return register;
  }

  /** Shifts in the leading bits of a byte. */
  private static int shiftIn(int register, int value, int bits) {
    for (int i = 0; i < bits; i++) {
      boolean carry = (register ^ value << (24 + i)) < 0;
      register = register << 1 ^ (carry ? CRC_32_POLYNOMIAL : 0);
    }
    return register;
  }
}
