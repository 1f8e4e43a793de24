package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;
import java.util.List;

/**
 * The bits of a key that a leaf's check looks at; see {@link Checks}.
 *
 * @param word which word of the key
 * @param lengths a prefix length for each quarter of it
 */
record Window(int word, int lengths) {
  static final Window NONE = new Window(0, 0);

  boolean isFixedBy(Pattern pattern) {
    return (Checks.mask(lengths) & ~pattern.mask().word(word)) == 0;
  }

  boolean passes(long[] key, long bitmap) {
    return (Checks.bitsOf(key[word] & Checks.mask(lengths)) & ~bitmap) == 0;
  }

  long bitmapOf(List<Row> rows) {
    long mask = Checks.mask(lengths);
    long bitmap = 0;
    for (Row row : rows) {
      bitmap |= Checks.bitsOf(row.pattern.value(word) & mask);
    }
    return bitmap;
  }
}
