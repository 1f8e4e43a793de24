package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.internal.tsabf.AddressFamily;
import java.util.stream.IntStream;

/** The prefix lengths at which an address of one family is looked up, longest first. */
final class Lengths {
  private static final int LONGEST_USUAL = 64;

  private final int[] rules;
  private volatile int[] inUse;

  /**
   * Lengths for no rules yet.
   *
   * @param blind whether 8 to 32, or 16 to 64, are tried even with no rule of that length
   */
  Lengths(AddressFamily family, boolean blind) {
    rules = new int[family.width() + 1];
    for (int i = family.leadBits(); blind && i <= Math.min(family.width(), LONGEST_USUAL); i++) {
      rules[i] = 1;
    }
    list();
  }

  void count(int length, int step) {
    rules[length] += step;
    if (rules[length] == 0 || rules[length] == step) {
      list();
    }
  }

  private void list() {
    int longest = rules.length - 1;
    inUse =
        IntStream.rangeClosed(0, longest).map(i -> longest - i).filter(i -> rules[i] > 0).toArray();
  }

  int[] inUse() {
    return inUse;
  }
}
