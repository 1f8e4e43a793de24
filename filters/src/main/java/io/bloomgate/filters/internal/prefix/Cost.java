package io.bloomgate.filters.internal.prefix;

/** The fields of a search's result. Each is a count in bits of its own, so results add up. */
public final class Cost {
  /** The lowest bit is a filter's verdict, where a table's result has the value plus one. */
  public static final long PASSED = 1;

  public static final long ON_CHIP = 1L << 24;
  public static final long OFF_CHIP = 1L << 40;
  public static final long QUERY = 1L << 54;

  /** A flag, never added: a vectored filter named more than one next hop. */
  public static final long UNDECIDED = 1L << 62;

  private Cost() {}

  /** The result of finding a value, or of finding none, at no cost. */
  public static long found(int value) {
    return value + 1L;
  }

  /** Whether a filter passed its key, or a table found its. */
  public static boolean isPositive(long result) {
    return (result & (ON_CHIP - 1)) != 0;
  }

  /** A result's counts, without its value or verdict. */
  public static long of(long result) {
    return result & -ON_CHIP;
  }
}
