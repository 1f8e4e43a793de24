package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Mask;

/**
 * Each slot of masks has a sieve: a register with a bit set for each of its rules. Under a mask
 * such as {@code in_port} all of a port's packets have one codeword, so one false positive in the
 * segments would pass them all. The sieve folds a key's masked bits to five, and so tells apart any
 * two values that differ only within five adjacent bits, such as the ports up to 31.
 */
final class Sieves {
  static final int INDEX_BITS = 5;
  static final int BITS = 1 << INDEX_BITS;

  private Sieves() {}

  /** The one bit of a sieve that stands for a key. */
  static int bitOf(Mask mask, long[] key) {
    long folded = 0;
    for (int word = 0; word < mask.length(); word++) {
      folded ^= key[word] & mask.word(word);
    }
    int index = 0;
    for (; folded != 0; folded >>>= INDEX_BITS) {
      index ^= (int) folded & (BITS - 1);
    }
    return 1 << index;
  }
}
