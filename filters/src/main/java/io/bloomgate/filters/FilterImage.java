package io.bloomgate.filters;

import java.util.Arrays;
import java.util.List;

/**
 * All that a chip would hold of a filter: its memories and its registers. With the key's layout and
 * the seed, which are wired in, it is enough to answer any lookup.
 */
public record FilterImage(List<Memory> memories) {
  public FilterImage {
    memories = List.copyOf(memories);
  }

  /** The image's length, which is {@link FilterStatistics#bits}. */
  public long bits() {
    return memories.stream().mapToLong(memory -> (long) memory.width * memory.depth).sum();
  }

  /**
   * The memory with this name.
   *
   * @throws IllegalArgumentException if there is none
   */
  public Memory memory(String name) {
    return memories.stream()
        .filter(memory -> memory.name.equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("the image has no memory " + name));
  }

  /**
   * Words of one width. A register is a memory of one word.
   *
   * @param bits the words end to end, each from its least significant bit; bit {@code n} of them
   *     all is bit {@code n % 64} of {@code bits[n / 64]}
   */
  @SuppressWarnings("ArrayRecordComponent") // Copied on the way in.
  public record Memory(String name, int width, int depth, long[] bits) {
    public Memory {
      bits = Arrays.copyOf(bits, Math.toIntExact(Math.ceilDiv((long) width * depth, Long.SIZE)));
    }

    /** One bit of a word, where 0 is the least significant. */
    public boolean bit(int address, int index) {
      if (address < 0 || address >= depth || index < 0 || index >= width) {
        throw new IndexOutOfBoundsException(name + " has no bit " + index + " at " + address);
      }
      long at = (long) address * width + index;
      return (bits[(int) (at >>> 6)] >>> at & 1) != 0;
    }

    /** Up to 64 bits of a word, from one of them upward. */
    public long field(int address, int from, int length) {
      long value = 0;
      for (int i = 0; i < length; i++) {
        value |= bit(address, from + i) ? 1L << i : 0;
      }
      return value;
    }

    /** A word of at most 64 bits. */
    public long word(int address) {
      return field(address, 0, width);
    }
  }
}
