package io.bloomgate.lab.route;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.rules.text.Addresses;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** A map for each length, tried from the longest: slow, obviously right, and for one thread. */
public final class ReferenceTable implements RouteTable {
  private record Bits(long high, long low) {
    static Bits of(long high, long low, int length) {
      return new Bits(high & Addresses.maskHigh(length), low & Addresses.maskLow(true, length));
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Bits bits && high == bits.high && low == bits.low;
    }

    // Prefixes end in zeros, which the usual hash of a long would heap in a few buckets.
    @Override
    public int hashCode() {
      return (int) Hashing.combine(high, low);
    }
  }

  private final Map<Integer, Map<Bits, Integer>> byLength =
      new TreeMap<>(Comparator.reverseOrder());

  /** The value, at no cost. */
  @Override
  public long search(long high, long low) {
    for (Map.Entry<Integer, Map<Bits, Integer>> level : byLength.entrySet()) {
      Integer value = level.getValue().get(Bits.of(high, low, level.getKey()));
      if (value != null) {
        return Cost.found(value);
      }
    }
    return 0;
  }

  @Override
  public int put(long high, long low, int length, int value) {
    Integer old = level(length).put(Bits.of(high, low, length), value);
    return old == null ? NONE : old;
  }

  @Override
  public int remove(long high, long low, int length) {
    Integer old = level(length).remove(Bits.of(high, low, length));
    return old == null ? NONE : old;
  }

  private Map<Bits, Integer> level(int length) {
    return byLength.computeIfAbsent(length, unused -> new HashMap<>());
  }

  @Override
  public int size() {
    return byLength.values().stream().mapToInt(Map::size).sum();
  }

  @Override
  public void compact() {
    byLength.values().removeIf(Map::isEmpty);
  }

  @Override
  public Footprint footprint() {
    return Footprint.ZERO;
  }
}
