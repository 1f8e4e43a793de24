package io.bloomgate.filters.internal.gate.shape;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.KeyLayout;
import java.util.ArrayList;
import java.util.List;

/**
 * Every bit of a key, parted into lanes that each lie within one word: a field, half of a 128-bit
 * field, or the bits of a word that belong to no field.
 *
 * @param words the length of a key
 */
public record Lanes(int words, List<Lane> all) {
  /** Some bits of one word. */
  public record Lane(int word, long bits) {
    public int width() {
      return Long.bitCount(bits);
    }

    /** The lane's bits of a word, moved up so that its first bit is the highest. */
    public long leading(long value) {
      return Long.compress(value, bits) << (Long.SIZE - width());
    }

    /** How many of the lane's first bits are all set in a mask's word. */
    public int prefixLength(long mask) {
      return Long.numberOfLeadingZeros(~leading(mask));
    }

    /** Those of the lane's runs of so many bits that a mask's word has whole. */
    public long wholeRuns(long mask, int step) {
      long kept = 0;
      for (int from = 0; from < width(); from += step) {
        long run = prefix(Math.min(width(), from + step)) ^ prefix(from);
        kept |= (mask & run) == run ? run : 0;
      }
      return kept;
    }

    /** The mask of the lane's first bits. */
    public long prefix(int length) {
      return length == 0 ? 0 : Long.expand(-1L << (width() - length), bits);
    }
  }

  public static Lanes of(KeyLayout layout) {
    List<Lane> lanes = new ArrayList<>();
    long[] claimed = new long[layout.words()];
    for (BitField field : layout.fields()) {
      lanes.add(new Lane(field.word(), field.ones() << field.shift()));
      if (field.width() > Long.SIZE) {
        lanes.add(new Lane(field.word() + 1, -1L));
      }
    }
    lanes.forEach(lane -> claimed[lane.word] |= lane.bits);
    for (int word = 0; word < claimed.length; word++) {
      if (claimed[word] != -1L) {
        lanes.add(new Lane(word, ~claimed[word]));
      }
    }
    return new Lanes(layout.words(), List.copyOf(lanes));
  }
}
