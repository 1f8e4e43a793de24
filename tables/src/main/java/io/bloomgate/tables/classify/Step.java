package io.bloomgate.tables.classify;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import java.util.Comparator;

/**
 * One element of a list in a {@link TupleTree}: an entry to test, or a hash table to look in. Both
 * kinds read two words of the key, A and B.
 *
 * @param head the priority in the upper half (of a table, a bound on all inside it), then the flags
 *     and the indexes of the two words
 * @param maskA the bits of word A that count
 * @param maskB the bits of word B that count
 * @param third an entry's value in word A, or a table's seed
 * @param fourth an entry's value in word B, or a table's first slot above its index shift
 * @param entry null for a table
 */
record Step(long head, long maskA, long maskB, long third, long fourth, Entry entry) {
  static final int WORDS = 5;

  static final int TABLE = 1 << 16;

  /** The entry looks at more than the two words. */
  static final int WIDE = 1 << 17;

  /** The list ends here. Only the stored form has this flag. */
  static final int LAST = 1 << 18;

  static final Comparator<Step> HIGHEST_FIRST =
      (one, other) -> Integer.compare(other.priority(), one.priority());

  /** Tests the two words in which the entry fixes the most bits. */
  static Step of(Entry entry) {
    Pattern pattern = entry.pattern();
    Mask mask = pattern.mask();
    int a = 0;
    int b = Math.min(1, Math.max(0, mask.length() - 1));
    int flags = 0;
    for (int word = 2; word < mask.length(); word++) {
      boolean aIsWeaker = Long.bitCount(mask.word(a)) < Long.bitCount(mask.word(b));
      long weakest = mask.word(aIsWeaker ? a : b);
      flags |= weakest != 0 && mask.word(word) != 0 ? WIDE : 0;
      if (Long.bitCount(mask.word(word)) > Long.bitCount(weakest)) {
        a = aIsWeaker ? word : a;
        b = aIsWeaker ? b : word;
      }
    }
    long head = head(entry.priority(), flags, a, b);
    return new Step(head, mask.word(a), mask.word(b), pattern.value(a), pattern.value(b), entry);
  }

  static long head(int priority, int flags, int wordA, int wordB) {
    return (long) priority << 32 | flags | wordB << 8 | wordA;
  }

  static int wordA(long head) {
    return (int) head & 0xff;
  }

  static int wordB(long head) {
    return (int) head >>> 8 & 0xff;
  }

  /** Only the upper bits are well mixed. The fold lets B's upper bits reach more than their own. */
  static long hash(long a, long b, long seed) {
    return ((b ^ b >>> 32) * 0x9e3779b97f4a7c15L ^ a) * seed;
  }

  int priority() {
    return (int) (head >> 32);
  }

  boolean isTable() {
    return entry == null;
  }

  Step withPriority(int priority) {
    long raised = (long) priority << 32 | (head & 0xffffffffL);
    return new Step(raised, maskA, maskB, third, fourth, entry);
  }

  /** A table's fourth word. The shift leaves of a hash the bits of slot and signature. */
  static long where(int firstSlot, int shift) {
    return (long) firstSlot << 32 | shift;
  }

  static int firstSlot(long where) {
    return (int) (where >>> 32);
  }

  static int slotCount(long where) {
    return 1 << (Long.SIZE - TreeImage.SIGNATURE_BITS - (int) where);
  }

  /** Whether this is a table that hashes only bits which the mask fixes. */
  boolean canHold(Mask mask) {
    return isTable()
        && ((maskA & ~mask.word(wordA(head))) | (maskB & ~mask.word(wordB(head)))) == 0;
  }

  int slotAt(long place) {
    return firstSlot(fourth) + (int) (place >>> TreeImage.SIGNATURE_BITS);
  }

  /** The bits of a pattern's hash that choose its slot, above those that choose its signature. */
  long placeOf(Pattern pattern) {
    long a = pattern.value(wordA(head)) & maskA;
    long b = pattern.value(wordB(head)) & maskB;
    return hash(a, b, third) >>> fourth;
  }
}
