package io.bloomgate.filters.internal.pipelined;

import java.util.SplittableRandom;

/**
 * Carter and Wegman's H3 hashes, from 128 bits to 32: each set bit of the key XORs in a random row,
 * which in hardware is one level of gates. Rows are summed in advance for each byte. A random
 * constant is added too, or every function would send the zero key to bit 0.
 */
final class H3 {
  private static final int TABLE = 16 * 256;

  // The tables take 16 KiB a function, and all filters of a switch have one seed.
  private static volatile H3 recent = new H3(0, 0);

  private final long seed;
  private final int[] sums;
  private final int[] constants;

  private H3(int functions, long seed) {
    this.seed = seed;
    sums = new int[functions * TABLE];
    constants = new int[functions];
    SplittableRandom random = new SplittableRandom(seed);
    for (int function = 0; function < functions; function++) {
      constants[function] = random.nextInt();
      for (int table = function * TABLE; table < (function + 1) * TABLE; table += 256) {
        for (int bits = 1; bits < 256; bits++) {
          int lowest = Integer.lowestOneBit(bits);
          sums[table + bits] =
              bits == lowest
                  ? random.nextInt()
                  : sums[table + lowest] ^ sums[table + bits - lowest];
        }
      }
    }
  }

  /** At least this many functions. A seed's first functions are the same however many follow. */
  static H3 of(int functions, long seed) {
    H3 family = recent;
    if (family.seed != seed || family.constants.length < functions) {
      family = new H3(functions, seed);
      recent = family;
    }
    return family;
  }

  int hash(int function, long high, long low) {
    return constants[function] ^ sum(function * TABLE, high) ^ sum(function * TABLE + 8 * 256, low);
  }

  private int sum(int table, long word) {
    int sum = 0;
    for (; word != 0; word <<= 8, table += 256) {
      sum ^= sums[table + (int) (word >>> 56)];
    }
    return sum;
  }
}
