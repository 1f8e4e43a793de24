package io.bloomgate.tables.cache;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.List;

/**
 * Cuts from the rule that wins a packet a wide entry around that packet, which overlaps no rule of
 * higher precedence. Such entries are independent: any of them can be cached, or evicted, alone.
 */
public final class EntryCutter {
  private static final List<Field> FIELDS = List.of(Field.values());

  private final PolicyIndex index;

  public EntryCutter(PolicyIndex index) {
    this.index = index;
  }

  public Cut cut(long[] key) {
    return cut(key, Mask.of());
  }

  /** The entry for a packet. It fixes the required bits, and is {@link Expressible}. */
  public Cut cut(long[] key, Mask required) {
    int rank = index.winningRank(key);
    long[] mask = required.toArray(Keys.WORDS);
    Field.ETH_TYPE.set(mask, -1L);
    if (index.indexAt(rank) != Policy.NO_RULE) {
      confineTo(index.ruleAt(rank), key, mask);
    }
    for (int higher = 0; higher < rank; higher++) {
      if (overlaps(index.ruleAt(higher), key, mask)) {
        separateFrom(index.ruleAt(higher), key, mask);
      }
    }
    Expressible.narrow(mask, key);
    return new Cut(index.indexAt(rank), new Match(Pattern.of(key, Mask.of(mask))));
  }

  private static void confineTo(Rule rule, long[] key, long[] mask) {
    for (int i = 0; i < mask.length; i++) {
      mask[i] |= rule.match().pattern().mask().word(i);
    }
    confineTo(rule.sourcePorts(), Field.L4_SRC, key, mask);
    confineTo(rule.destinationPorts(), Field.L4_DST, key, mask);
  }

  private static void confineTo(PortRange range, Field port, long[] key, long[] mask) {
    for (PortRange block : range.prefixes()) {
      if (block.contains(port.get(key))) {
        port.set(mask, port.get(mask) | -block.size());
      }
    }
  }

  private static boolean overlaps(Rule rule, long[] key, long[] mask) {
    Pattern pattern = rule.match().pattern();
    for (int i = 0; i < pattern.mask().length(); i++) {
      if (((pattern.value(i) ^ key[i]) & pattern.mask().word(i) & mask[i]) != 0) {
        return false;
      }
    }
    return reaches(rule.sourcePorts(), Field.L4_SRC.get(key), Field.L4_SRC.get(mask))
        && reaches(rule.destinationPorts(), Field.L4_DST.get(key), Field.L4_DST.get(mask));
  }

  private static boolean reaches(PortRange range, long port, long mask) {
    return (port & mask) <= range.last() && ((port | ~mask) & PortRange.MAX_PORT) >= range.first();
  }

  /** Lengthens the one field's prefix that shuts the rule out with the fewest new bits. */
  private static void separateFrom(Rule rule, long[] key, long[] mask) {
    long[] differing = Keys.empty();
    Pattern pattern = rule.match().pattern();
    for (int i = 0; i < differing.length; i++) {
      differing[i] = (pattern.value(i) ^ key[i]) & pattern.mask().word(i);
    }
    markNearestEnd(rule.sourcePorts(), Field.L4_SRC, key, differing);
    markNearestEnd(rule.destinationPorts(), Field.L4_DST, key, differing);
    Field best = null;
    long bestHigh = 0;
    long bestLow = 0;
    int fewest = Integer.MAX_VALUE;
    for (Field field : FIELDS) {
      long high = field.getHigh(differing);
      long low = field.get(differing);
      if ((high | low) != 0 && field.prerequisite().isMetBy(key)) {
        long prefixHigh = field.width() < 128 ? 0 : high == 0 ? -1L : -Long.highestOneBit(high);
        long prefixLow = high != 0 ? 0 : -Long.highestOneBit(low) & field.bits().ones();
        int cost =
            Long.bitCount(prefixHigh & ~field.getHigh(mask))
                + Long.bitCount(prefixLow & ~field.get(mask));
        if (cost < fewest) {
          best = field;
          bestHigh = prefixHigh;
          bestLow = prefixLow;
          fewest = cost;
        }
      }
    }
    if (best == null) {
      throw new IllegalArgumentException("rule " + rule.name() + " lacks a field's prerequisite");
    }
    best.set(mask, best.getHigh(mask) | bestHigh, best.get(mask) | bestLow);
  }

  private static void markNearestEnd(PortRange range, Field port, long[] key, long[] differing) {
    long value = port.get(key);
    if (!range.contains(value)) {
      port.set(differing, value ^ (value < range.first() ? range.first() : range.last()));
    }
  }
}
