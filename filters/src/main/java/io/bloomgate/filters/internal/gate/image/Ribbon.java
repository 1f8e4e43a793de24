package io.bloomgate.filters.internal.gate.image;

import io.bloomgate.filters.internal.Hashing;

/**
 * One block of a ribbon filter (Dillinger and Walzer, "Ribbon filter: practically smaller than
 * Bloom and Xor"), which takes a few percent more than the fewest possible bits, where a Bloom
 * filter takes 44% more.
 *
 * <p>A block is columns of bits, one after another. An equation picks some of 64 adjacent rows, and
 * says what their parity must be in each column, so an absent key passes a column by even chance.
 * The last column may be short, and counts only where it reaches. A key of a rare class has several
 * equations.
 *
 * @param rows the height of a column
 * @param bands for each row, the equation that starts there, once the others are eliminated from it
 * @param parities for each row, what that equation must give in each column
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
public record Ribbon(int rows, long[] bands, int[] parities) {
  public static final int MOST_COLUMNS = 20;
  public static final int MOST_EQUATIONS = 4;

  private static final int COUNT_BITS = 2;

  /** Rows at the ends lie in few bands, so bands that would start this far outside start there. */
  private static final int OVERHANG = 16;

  /** A key as it is kept: 30 bits of its hash, and how many equations it has. */
  public static int key(long hash, int equations) {
    return (int) (hash >>> Integer.SIZE) << COUNT_BITS | equations - 1;
  }

  static int equations(int key) {
    return (key & MOST_EQUATIONS - 1) + 1;
  }

  /** The hash that one of a key's equations is drawn from; its low bits are the band. */
  public static long equation(int key, int number, int rows) {
    return Hashing.mix((long) (rows * MOST_EQUATIONS + number) << Integer.SIZE ^ key);
  }

  public static long band(long equation, int rows) {
    return rows < Long.SIZE ? equation & (1L << rows) - 1 : equation;
  }

  public static int firstRow(long equation, int rows) {
    int last = Math.max(0, rows - Long.SIZE);
    int start = Hashing.reduce(equation * Hashing.GOLDEN, last + 1 + 2 * OVERHANG) - OVERHANG;
    return Math.max(0, Math.min(last, start));
  }

  public static int parities(long equation) {
    return (int) (equation * Hashing.GOLDEN) >>> (Integer.SIZE - MOST_COLUMNS);
  }

  /** The block with the fewest rows in which the equations of some sorted keys agree. */
  public static Ribbon of(int[] keys) {
    int equations = 0;
    for (int i = 0; i < keys.length; i++) {
      equations += i > 0 && keys[i] == keys[i - 1] ? 0 : equations(keys[i]);
    }
    // Bands of one width need a share of spare rows that grows with the logarithm of the height.
    int doublings = Integer.SIZE - Integer.numberOfLeadingZeros(equations / Long.SIZE);
    int least = equations == 0 ? 0 : equations + equations * doublings / 220 + 1;
    // More rows also mean other equations, so each try is a fresh chance.
    for (int rows = least; ; rows += 1 + rows / 128) {
      Ribbon ribbon = new Ribbon(rows, new long[rows], new int[rows]);
      if (ribbon.takesAll(keys)) {
        return ribbon;
      }
    }
  }

  private boolean takesAll(int[] keys) {
    for (int i = 0; i < keys.length; i++) {
      for (int number = 0; number < equations(keys[i]); number++) {
        if ((i == 0 || keys[i] != keys[i - 1]) && !takes(equation(keys[i], number, rows))) {
          return false;
        }
      }
    }
    return true;
  }

  /** One step of Gaussian elimination; false if the equation contradicts those before it. */
  private boolean takes(long equation) {
    int row = firstRow(equation, rows);
    long band = band(equation, rows);
    int parity = parities(equation);
    while (band != 0) {
      int skipped = Long.numberOfTrailingZeros(band);
      row += skipped;
      band >>>= skipped;
      if (bands[row] == 0) {
        bands[row] = band;
        parities[row] = parity;
        return true;
      }
      band ^= bands[row];
      parity ^= parities[row];
    }
    return parity == 0;
  }

  /** Solves for the block's first bits, and writes them into clear memory. */
  public void write(long[] memory, int start, int length) {
    for (int column = 0; column * rows < length; column++) {
      long solved = 0;
      for (int row = rows - 1; row >= 0; row--) {
        solved <<= 1;
        solved |= (Long.bitCount(solved & bands[row]) ^ parities[row] >>> column) & 1;
        int at = column * rows + row;
        if (row % Long.SIZE == 0 && at < length) {
          write(memory, start + at, solved, length - at);
        }
      }
    }
  }

  /** The 64 bits from one on. The memory has a long to spare at its end. */
  public static long read(long[] memory, int at) {
    return memory[at >>> 6] >>> at | memory[(at >>> 6) + 1] << 1 << ~at;
  }

  /** Sets the bits that are set among the first of a long, up to a limit. */
  public static void write(long[] memory, int at, long bits, int limit) {
    long kept = limit < Long.SIZE ? bits & (1L << limit) - 1 : bits;
    memory[at >>> 6] |= kept << at;
    memory[(at >>> 6) + 1] |= kept >>> 1 >>> ~at;
  }
}
