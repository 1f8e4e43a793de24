package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.Pattern;
import io.bloomgate.hardware.Words;
import io.bloomgate.rules.Keys;
import java.math.BigInteger;
import java.util.SplittableRandom;

/**
 * An entry of the TCAM.
 *
 * @param rule its rule's place in the file
 */
record Row(Pattern pattern, int priority, int rule) {
  private static final int FIELD_BITS = 24;
  static final int RANK_BITS = 1 + 2 * FIELD_BITS;

  /** The one that wins; either may be null. */
  static Row better(Row one, Row other) {
    return one == null || (other != null && other.rank() > one.rank()) ? other : one;
  }

  /** A bit that says that the row is in use, the priority and the rule. */
  long rank() {
    return (1L << FIELD_BITS | priority) << FIELD_BITS | rule;
  }

  BigInteger value() {
    return Words.of(pattern.toKey(Keys.WORDS));
  }

  BigInteger mask() {
    return Words.of(pattern.mask().toArray(Keys.WORDS));
  }

  /** As {@code tcam.hex} has it. */
  BigInteger word(int keyBits) {
    return Words.of(rank()).shiftLeft(keyBits).or(mask()).shiftLeft(keyBits).or(value());
  }

  /** A key that matches it. */
  long[] anyKey(SplittableRandom random) {
    long[] key = pattern.toKey(Keys.WORDS);
    for (int word = 0; word < pattern.mask().length(); word++) {
      key[word] |= random.nextLong() & ~pattern.mask().word(word);
    }
    return key;
  }
}
