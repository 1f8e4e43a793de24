package io.bloomgate.filters.internal.prefix;

import io.bloomgate.filters.lookup.PrefixTable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Off-chip memory: a fixed number of slots, each with a prefix and a 24-bit value.
 *
 * <p>A slot's head word has the first 32 bits of the prefix, its length plus one, and the value.
 * IPv6 adds two words with the whole prefix. The head is written last and read first, so a reader
 * never sees half an entry.
 */
public final class Slots {
  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int VALUE_BITS = 24;
  private static final int VALUE_MASK = (1 << VALUE_BITS) - 1;
  private static final long EMPTY = 0;
  private static final long TOMBSTONE = 1;

  private final long[] words;
  private final int stride;

  public Slots(int addressBits, int count) {
    stride = addressBits == 32 ? 1 : 3;
    words = new long[Math.multiplyExact(count, stride)];
  }

  /** The bits of one entry in hardware. */
  public static int entryBits(int addressBits) {
    return addressBits + Byte.SIZE + VALUE_BITS;
  }

  public int count() {
    return words.length / stride;
  }

  /** The slot's value if it holds this prefix, else none. */
  public int valueOf(int slot, long high, long low, int length) {
    int at = slot * stride;
    long head = (long) WORDS.getAcquire(words, at);
    boolean holds =
        (head ^ headOf(high, length)) >>> VALUE_BITS == 0
            && (stride == 1 || (words[at + 1] == high && words[at + 2] == low));
    return holds ? (int) head & VALUE_MASK : PrefixTable.NONE;
  }

  public void write(int slot, long high, long low, int length, int value) {
    int at = slot * stride;
    if (stride > 1) {
      words[at + 1] = high;
      words[at + 2] = low;
    }
    WORDS.setRelease(words, at, headOf(high, length) | value);
  }

  private static long headOf(long high, int length) {
    return (high & 0xffffffff00000000L) | (length + 1L) << VALUE_BITS;
  }

  public void clear(int slot) {
    WORDS.setRelease(words, slot * stride, EMPTY);
  }

  /** Frees a slot, but leaves it distinct from an empty one. */
  public void bury(int slot) {
    WORDS.setRelease(words, slot * stride, TOMBSTONE);
  }

  public boolean isEmpty(int slot) {
    return words[slot * stride] == EMPTY;
  }

  public boolean isInUse(int slot) {
    return words[slot * stride] >>> VALUE_BITS != 0;
  }

  /** The value of a slot that is in use. */
  public int value(int slot) {
    return (int) words[slot * stride] & VALUE_MASK;
  }

  /** Shows a slot to the visitor, if it is in use. */
  public void visit(int slot, Prefixes.Visitor visitor) {
    if (isInUse(slot)) {
      int at = slot * stride;
      long head = words[at];
      long high = stride == 1 ? head & 0xffffffff00000000L : words[at + 1];
      long low = stride == 1 ? 0 : words[at + 2];
      visitor.visit(high, low, ((int) head >>> VALUE_BITS) - 1, value(slot));
    }
  }

  public void forEach(Prefixes.Visitor visitor) {
    for (int slot = 0, count = count(); slot < count; slot++) {
      visit(slot, visitor);
    }
  }
}
