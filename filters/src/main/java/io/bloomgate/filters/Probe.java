package io.bloomgate.filters;

/** A probe's verdict and cost, packed into an {@code int} so that a lookup allocates nothing. */
public final class Probe {
  /** The size of the memory word in which a probe's cost is counted. */
  public static final int WORD_BITS = 512;

  private Probe() {}

  public static int of(boolean passed, int wordsRead) {
    return wordsRead << 1 | (passed ? 1 : 0);
  }

  /** Whether the key may match a rule. */
  public static boolean passed(int probe) {
    return (probe & 1) != 0;
  }

  /** How many words of on-chip memory the probe read. */
  public static int wordsRead(int probe) {
    return probe >>> 1;
  }
}
