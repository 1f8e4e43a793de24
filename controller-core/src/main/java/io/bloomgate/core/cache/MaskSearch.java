package io.bloomgate.core.cache;

import io.bloomgate.core.policy.OverlapTree;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the masks that cut, around one packet, an entry that stays within the winning rule and
 * clear of every rule before it.
 *
 * <p>Thousands of rules can overlap the winner, yet a few near the packet shut out all the rest. So
 * it solves for the obstacles that it knows, asks the index whether another is in the way, and goes
 * round again until none is.
 */
final class MaskSearch {
  private static final Field[] FIELDS = Field.values();

  /** Past this many steps the search stops going back on its choices. Entries stay safe. */
  private static final int MOST_STEPS = 2_000;

  private final OverlapTree tree;
  private final long[] key;
  private final Ranked winner;
  private final long[] least;

  /** For each obstacle met, its ways out: masks of which an entry must contain one. */
  private final List<List<long[]>> obstacles = new ArrayList<>();

  private double shareOfRanges = 1;
  private long[] best;
  private int bestBits;
  private int steps;

  MaskSearch(PolicyInForce policy, long[] key, Mask required) {
    this.tree = policy.tree();
    this.key = key;
    this.winner = tree.winner(key, policy.otherwise());
    this.least = required.toArray(Keys.WORDS);
    Field.ETH_TYPE.set(least, -1L);
    Rule rule = winner.searched();
    for (int i = 0; i < least.length; i++) {
      least[i] |= rule.match().pattern().mask().word(i);
    }
    confineTo(rule.sourcePorts(), Field.L4_SRC);
    confineTo(rule.destinationPorts(), Field.L4_DST);
    Expressible.narrow(least, key);
  }

  Ranked winner() {
    return winner;
  }

  /** Of the safe masks that lengthen the winner's by prefixes, one with the fewest bits. */
  long[] widest() {
    long[] mask = least;
    while (meetsNewObstacle(mask)) {
      best = null;
      bestBits = Integer.MAX_VALUE;
      search(steps < MOST_STEPS ? least : mask);
      mask = best;
    }
    return mask;
  }

  /** The share of the winner's packets that a safe mask's entry holds. */
  double shareOfRule(long[] mask) {
    return Math.scalb(shareOfRanges, bits(least) - bits(mask));
  }

  /** Whether a mask stays within the winner, which is quick to tell, and is half of being safe. */
  boolean staysWithin(long[] mask) {
    return contains(mask, least);
  }

  /** Whether this mask cuts a safe entry. */
  private boolean isClear(long[] mask) {
    return staysWithin(mask) && hardestObstacle(mask) == null && !meetsNewObstacle(mask);
  }

  /** Whether this mask cuts a safe entry that OpenFlow can state. */
  boolean allows(long[] mask) {
    if (!isClear(mask)) {
      return false;
    }
    long[] expressible = mask.clone();
    Expressible.narrow(expressible, key);
    return contains(mask, expressible) && Expressible.hasFields(mask, key);
  }

  private void confineTo(PortRange range, Field port) {
    if (range.equals(PortRange.ANY)) {
      return;
    }
    for (PortRange block : range.prefixes()) {
      if (block.contains(port.get(key))) {
        port.set(least, port.get(least) | -block.size());
        shareOfRanges *= (double) block.size() / range.size();
      }
    }
  }

  private boolean meetsNewObstacle(long[] mask) {
    Ranked obstacle = tree.obstacle(key, mask, winner);
    if (obstacle != null) {
      obstacles.add(waysOut(obstacle.searched()));
    }
    return obstacle != null;
  }

  /** Branch and bound, on the obstacle that is dearest to shut out. */
  private void search(long[] mask) {
    int bits = bits(mask);
    if (bits >= bestBits || (++steps > MOST_STEPS && best != null)) {
      return;
    }
    List<long[]> ways = hardestObstacle(mask);
    if (ways == null) {
      best = mask;
      bestBits = bits;
      return;
    }
    ways.sort((a, b) -> Integer.compare(newBits(a, mask), newBits(b, mask)));
    for (long[] way : ways.toArray(long[][]::new)) {
      long[] longer = mask.clone();
      for (int i = 0; i < longer.length; i++) {
        longer[i] |= way[i];
      }
      search(longer);
    }
  }

  private List<long[]> hardestObstacle(long[] mask) {
    List<long[]> hardest = null;
    int most = 0;
    for (List<long[]> ways : obstacles) {
      int fewest = Integer.MAX_VALUE;
      for (long[] way : ways) {
        fewest = Math.min(fewest, newBits(way, mask));
      }
      if (fewest > most) {
        most = fewest;
        hardest = ways;
      }
    }
    return hardest;
  }

  /** For each field in which the packet differs from the rule, the prefix that shows it. */
  private List<long[]> waysOut(Rule rule) {
    long[] differing = Keys.empty();
    Pattern pattern = rule.match().pattern();
    for (int i = 0; i < pattern.mask().length(); i++) {
      differing[i] = (pattern.value(i) ^ key[i]) & pattern.mask().word(i);
    }
    markNearestEnd(rule.sourcePorts(), Field.L4_SRC, differing);
    markNearestEnd(rule.destinationPorts(), Field.L4_DST, differing);
    List<long[]> ways = new ArrayList<>();
    for (Field field : FIELDS) {
      if (field.isIn(differing) && field.prerequisite().isMetBy(key)) {
        long high = field.getHigh(differing);
        long low = field.get(differing);
        long[] way = Keys.empty();
        field.set(
            way,
            high == 0 ? -1L : -Long.highestOneBit(high),
            high == 0 ? -Long.highestOneBit(low) : 0);
        Expressible.narrow(way, key);
        ways.add(way);
        field.set(differing, 0);
      }
    }
    if (ways.isEmpty()) {
      throw new IllegalArgumentException("rule " + rule.name() + " lacks a field's prerequisite");
    }
    return ways;
  }

  private void markNearestEnd(PortRange range, Field port, long[] differing) {
    long value = port.get(key);
    if (!range.contains(value)) {
      port.set(differing, value ^ (value < range.first() ? range.first() : range.last()));
    }
  }

  /** How often a mask halves the traffic. Nearly all is TCP or UDP, so the protocol counts once. */
  static int bits(long[] mask) {
    int bits = Field.IP_PROTO.get(mask) == 0 ? 0 : 1 - Field.IP_PROTO.width();
    for (long word : mask) {
      bits += Long.bitCount(word);
    }
    return bits;
  }

  private static int newBits(long[] way, long[] mask) {
    int bits = 0;
    for (int i = 0; i < way.length; i++) {
      bits += Long.bitCount(way[i] & ~mask[i]);
    }
    return bits;
  }

  private static boolean contains(long[] mask, long[] other) {
    for (int i = 0; i < mask.length; i++) {
      if ((other[i] & ~mask[i]) != 0) {
        return false;
      }
    }
    return true;
  }
}
