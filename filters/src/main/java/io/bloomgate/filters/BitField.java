package io.bloomgate.filters;

/**
 * A run of bits in a key: up to 64 within one word, or 128 that fill two words.
 *
 * @param offset bits before the field, counted from the most significant bit of word 0
 * @param width the number of bits
 */
public record BitField(int offset, int width) {
  public BitField {
    boolean fits = width == 128 ? offset % 64 == 0 : width > 0 && offset % 64 + width <= 64;
    if (offset < 0 || !fits) {
      throw new IllegalArgumentException(
          "a field of " + width + " bits at offset " + offset + " does not line up with the words");
    }
  }

  /** The word that holds the field's most significant bit. */
  public int word() {
    return offset >>> 6;
  }

  /** The field's value; of a 128-bit field, the lower half. */
  public long get(long[] key) {
    return width == 128 ? key[word() + 1] : (key[word()] >>> shift()) & ones();
  }

  /** The upper half of a 128-bit field, and 0 for any other. */
  public long getHigh(long[] key) {
    return width == 128 ? key[word()] : 0;
  }

  /** Stores a value, dropping the bits that do not fit. */
  public void set(long[] key, long high, long low) {
    if (width == 128) {
      key[word()] = high;
      key[word() + 1] = low;
    } else {
      key[word()] = (key[word()] & ~(ones() << shift())) | ((low & ones()) << shift());
    }
  }

  /** How far the field's least significant bit lies above that of its word. */
  public int shift() {
    return -(offset + width) & 63;
  }

  /** The largest value that {@link #get} can return. */
  public long ones() {
    return width >= 64 ? -1L : (1L << width) - 1;
  }
}
