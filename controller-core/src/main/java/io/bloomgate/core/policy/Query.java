package io.bloomgate.core.policy;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.List;

/** Packets to look for in an {@link OverlapTree}: a ternary key, within two ranges of ports. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
record Query(
    long[] key,
    long[] mask,
    int leastSource,
    int mostSource,
    int leastDestination,
    int mostDestination) {
  static Query of(long[] key, long[] mask) {
    return of(key, mask, PortRange.ANY, PortRange.ANY);
  }

  static Query of(Rule rule) {
    Pattern pattern = rule.match().pattern();
    long[] mask = pattern.mask().toArray(Keys.WORDS);
    return of(pattern.toKey(Keys.WORDS), mask, rule.sourcePorts(), rule.destinationPorts());
  }

  private static Query of(long[] key, long[] mask, PortRange sources, PortRange destinations) {
    return new Query(
        key,
        mask,
        Math.max(sources.first(), least(Field.L4_SRC, key, mask)),
        Math.min(sources.last(), most(Field.L4_SRC, key, mask)),
        Math.max(destinations.first(), least(Field.L4_DST, key, mask)),
        Math.min(destinations.last(), most(Field.L4_DST, key, mask)));
  }

  boolean isEmpty() {
    return leastSource > mostSource || leastDestination > mostDestination;
  }

  boolean covers(Query other) {
    for (int i = 0; i < key.length; i++) {
      if ((mask[i] & (~other.mask[i] | (key[i] ^ other.key[i]))) != 0) {
        return false;
      }
    }
    return leastSource <= other.leastSource
        && mostSource >= other.mostSource
        && leastDestination <= other.leastDestination
        && mostDestination >= other.mostDestination;
  }

  /** One of its packets. */
  Query corner() {
    long[] packet = key.clone();
    Field.L4_SRC.set(packet, leastSource);
    Field.L4_DST.set(packet, leastDestination);
    return of(packet, OverlapTree.EVERY_BIT);
  }

  /** Two parts, the first of them clear of a query that overlaps this one and does not cover it. */
  List<Query> halvedAround(Query other) {
    for (int i = 0; i < key.length; i++) {
      long bit = Long.highestOneBit(other.mask[i] & ~mask[i]);
      if (bit != 0) {
        return List.of(fixing(i, bit, ~other.key[i]), fixing(i, bit, other.key[i]));
      }
    }
    if (leastSource < other.leastSource) {
      return List.of(from(leastSource, other.leastSource - 1), from(other.leastSource, mostSource));
    }
    if (mostSource > other.mostSource) {
      return List.of(from(other.mostSource + 1, mostSource), from(leastSource, other.mostSource));
    }
    return leastDestination < other.leastDestination
        ? List.of(
            to(leastDestination, other.leastDestination - 1),
            to(other.leastDestination, mostDestination))
        : List.of(
            to(other.mostDestination + 1, mostDestination),
            to(leastDestination, other.mostDestination));
  }

  private Query fixing(int word, long bit, long value) {
    long[] narrower = mask.clone();
    long[] packet = key.clone();
    narrower[word] |= bit;
    packet[word] = (packet[word] & ~bit) | (value & bit);
    return of(
        packet,
        narrower,
        new PortRange(leastSource, mostSource),
        new PortRange(leastDestination, mostDestination));
  }

  private Query from(int least, int most) {
    return new Query(key, mask, least, most, leastDestination, mostDestination);
  }

  private Query to(int least, int most) {
    return new Query(key, mask, leastSource, mostSource, least, most);
  }

  private static int least(Field port, long[] key, long[] mask) {
    return (int) (port.get(key) & port.get(mask));
  }

  private static int most(Field port, long[] key, long[] mask) {
    return (int) (port.get(key) | ~port.get(mask)) & PortRange.MAX_PORT;
  }
}
