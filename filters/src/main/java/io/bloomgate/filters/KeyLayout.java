package io.bloomgate.filters;

import java.util.List;

/**
 * Where a key's fields lie. It steers how well a filter works, never whether it is correct.
 *
 * @param words the length of every key
 * @param fields fields that do not overlap; rules tend to fix a prefix of each
 * @param destinations the destination addresses, one per address family
 */
public record KeyLayout(int words, List<BitField> fields, List<Destination> destinations) {
  public KeyLayout {
    fields = List.copyOf(fields);
    destinations = List.copyOf(destinations);
  }

  /**
   * A destination address of 32 or 128 bits.
   *
   * @param family matches the keys that have this address; no key is of two families
   * @param address where the address lies
   */
  public record Destination(Pattern family, BitField address) {}
}
