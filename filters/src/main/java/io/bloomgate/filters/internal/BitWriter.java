package io.bloomgate.filters.internal;

import io.bloomgate.filters.FilterImage;
import java.util.Arrays;

/** Lays numbers end to end, each from its least significant bit, as an image's memory has them. */
public final class BitWriter {
  private long[] bits = new long[2];
  private int length;

  /** Appends the lowest bits of a value: 0 to 64 of them. */
  public BitWriter put(long value, int width) {
    if (length + width + Long.SIZE >= (long) bits.length * Long.SIZE) {
      bits = Arrays.copyOf(bits, 2 * bits.length);
    }
    long kept = width == Long.SIZE ? value : value & (1L << width) - 1;
    bits[length >>> 6] |= kept << length;
    bits[(length >>> 6) + 1] |= kept >>> 1 >>> ~length;
    length += width;
    return this;
  }

  public BitWriter put(boolean flag) {
    return put(flag ? 1 : 0, 1);
  }

  public int length() {
    return length;
  }

  /** What was written, as words of this width. Words beyond it are 0. */
  public FilterImage.Memory toMemory(String name, int width, int depth) {
    return new FilterImage.Memory(name, width, depth, bits);
  }

  /** How many bits it takes to write the numbers from 0 to this one. */
  public static int widthOf(long most) {
    return Long.SIZE - Long.numberOfLeadingZeros(most);
  }
}
