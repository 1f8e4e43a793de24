package io.bloomgate.filters;

import java.util.List;

/**
 * Where a key's fields lie. It steers how well a filter works, never whether it is correct.
 *
 * @param words the length of every key
 * @param fields fields of the key that do not overlap; rules tend to fix a prefix of each
 * @param destinations the destination addresses, one per address family
 */
public record KeyLayout(int words, List<BitField> fields, List<Destination> destinations) {
  public KeyLayout {
    fields = List.copyOf(fields);
    destinations = List.copyOf(destinations);
    for (BitField field : fields) {
      requireInside(field, words);
    }
    for (Destination destination : destinations) {
      requireInside(destination.address(), words);
    }
  }

  private static void requireInside(BitField field, int words) {
    if ((long) field.offset() + field.width() > (long) words * Long.SIZE) {
      throw new IllegalArgumentException(
          "a field of "
              + field.width()
              + " bits at offset "
              + field.offset()
              + " lies past the key's "
              + words
              + " words");
    }
  }

  /**
   * A destination address of 32 or 128 bits.
   *
   * @param family matches the keys that have this address; no key is of two families
   * @param address where the address lies
   */
  public record Destination(Pattern family, BitField address) {}
}
