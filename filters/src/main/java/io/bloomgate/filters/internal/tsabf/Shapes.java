package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.internal.BitWriter;

/** Cuts masks down to forms that a chip can keep in a few bits. Cutting only widens a rule. */
final class Shapes {
  static final Mask EMPTY = Mask.of();

  private Shapes() {}

  static int prefixLength(BitField field, Mask mask) {
    long first = mask.word(field.word());
    if (field.width() == 128) {
      return first == -1L ? 64 + leadingOnes(mask.word(field.word() + 1)) : leadingOnes(first);
    }
    return Math.min(field.width(), leadingOnes(first << field.offset()));
  }

  private static int leadingOnes(long bits) {
    return Long.numberOfLeadingZeros(~bits);
  }

  /** The prefix that a mask fixes of each field. It is stored as a length per field. */
  static Mask prefixes(KeyLayout layout, Mask mask) {
    long[] words = new long[layout.words()];
    for (BitField field : layout.fields()) {
      int free = field.width() - prefixLength(field, mask);
      if (free < field.width()) {
        field.set(words, -1L << Math.max(0, free - 64), free >= 64 ? 0 : -1L << free);
      }
    }
    return Mask.of(words);
  }

  static int bitsOfPrefixes(KeyLayout layout) {
    return layout.fields().stream().mapToInt(field -> BitWriter.widthOf(field.width())).sum();
  }

  /** The fields that a mask fixes whole, but for one. It is stored as a bit per field. */
  static Mask wholeFields(KeyLayout layout, Mask mask, BitField except) {
    long[] words = new long[layout.words()];
    for (BitField field : layout.fields()) {
      if (field.offset() != except.offset() && prefixLength(field, mask) == field.width()) {
        field.set(words, -1L, -1L);
      }
    }
    return Mask.of(words);
  }

  static Mask common(Mask one, Mask other) {
    long[] words = one.toArray(Math.min(one.length(), other.length()));
    for (int i = 0; i < words.length; i++) {
      words[i] &= other.word(i);
    }
    return Mask.of(words);
  }

  static int commonBits(Mask one, Mask other) {
    int bits = 0;
    for (int i = Math.min(one.length(), other.length()) - 1; i >= 0; i--) {
      bits += Long.bitCount(one.word(i) & other.word(i));
    }
    return bits;
  }

  static int bits(Mask mask) {
    return commonBits(mask, mask);
  }
}
