package io.bloomgate.filters.internal.prefix;

import java.util.stream.IntStream;

/** The prefix lengths in use: the only ones that a search need try. */
public final class Lengths {
  private final int[] prefixes;
  private volatile int[] longestFirst = {};

  public Lengths(int addressBits) {
    prefixes = new int[addressBits + 1];
  }

  public void add(int length) {
    count(length, 1);
  }

  public void remove(int length) {
    count(length, -1);
  }

  /** Counts a prefix in (1) or out (-1). */
  public void count(int length, int step) {
    prefixes[length] += step;
    if (prefixes[length] == 0 || prefixes[length] == step) {
      publish();
    }
  }

  private void publish() {
    longestFirst =
        IntStream.iterate(prefixes.length - 1, length -> length >= 0, length -> length - 1)
            .filter(length -> prefixes[length] > 0)
            .toArray();
  }

  /** A snapshot, which the caller must not change. */
  public int[] longestFirst() {
    return longestFirst;
  }

  /** On the chip, a bit for each length. */
  public int bits() {
    return prefixes.length;
  }
}
