package io.bloomgate.tables.classify;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A {@link TupleTree} as its readers see it: three flat arrays.
 *
 * <p>A slot holds the index of a list's first step, above a 32-bit signature in which each key of
 * the list has set one bit. So a key that is not there is mostly turned away by the slot alone. An
 * empty slot is 0. Slot 0 holds the root list.
 */
final class TreeImage {
  static final int SIGNATURE_BITS = 5;
  static final int ROOT = 0;
  static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  private static final long NO_MATCH = Long.MIN_VALUE;

  /** {@link Step#WORDS} words for each step. */
  final long[] steps;

  /** The entry of each step. */
  final Entry[] entries;

  final long[] slots;

  TreeImage(long[] steps, Entry[] entries, long[] slots) {
    this.steps = steps;
    this.entries = entries;
    this.slots = slots;
  }

  Entry lookup(long[] key) {
    long root = (long) WORD.getAcquire(slots, ROOT);
    long best = root == 0 ? NO_MATCH : search((int) (root >>> 32), key, NO_MATCH);
    return best == NO_MATCH ? null : entries[(int) best];
  }

  /** Improves on the best match so far, which is its priority above the index of its step. */
  private long search(int first, long[] key, long bestSoFar) {
    long[] words = steps;
    long best = bestSoFar;
    for (int step = first; ; step++) {
      int at = step * Step.WORDS;
      long head = words[at];
      if (head >> 32 <= best >> 32) {
        return best;
      }
      long a = key[Step.wordA(head)] & words[at + 1];
      long b = key[Step.wordB(head)] & words[at + 2];
      long third = words[at + 3];
      long fourth = words[at + 4];
      if ((head & Step.TABLE) != 0) {
        long place = Step.hash(a, b, third) >>> fourth;
        int index = (int) (fourth >>> 32) + (int) (place >>> SIGNATURE_BITS);
        long slot = (long) WORD.getAcquire(slots, index);
        if (((int) slot >>> (int) place & 1) != 0) {
          best = search((int) (slot >>> 32), key, best);
        }
      } else if (((a ^ third) | (b ^ fourth)) == 0
          && ((head & Step.WIDE) == 0 || entries[step].pattern().matches(key))) {
        return (head & 0xffffffff00000000L) | step;
      }
      if ((head & Step.LAST) != 0) {
        return best;
      }
    }
  }
}
