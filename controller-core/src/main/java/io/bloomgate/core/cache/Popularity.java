package io.bloomgate.core.cache;

import io.bloomgate.filters.Pattern;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;

/**
 * How many packets have lately come to each region, whether or not it is cached. A region is the
 * widest entry around a packet. Time is counted in punts, since without them nothing is evicted.
 *
 * <p>Old packets fade because each new one weighs a little more than the last. So no count has to
 * be visited as time passes, and counts keep their order.
 */
final class Popularity {
  /** A packet's weight halves in so many punts for each entry that the cache holds. */
  private static final int HALF_LIFE = 5;

  private static final int REGIONS_PER_ENTRY = 8;
  private static final int MOST_REGIONS = 1 << 17;

  /** No count is worth more packets than this, so that a flow that has ended is soon forgotten. */
  private static final double MOST_PACKETS = 4_096;

  /** Weights start again from 1 when they get here, long before a double overflows. */
  static final double HEAVIEST = 0x1p64;

  /** A region, and the weight of its packets. */
  static final class Region {
    final Pattern pattern;
    double weight;

    private Region(Pattern pattern) {
      this.pattern = pattern;
    }
  }

  private final SequencedMap<Pattern, Region> leastRecentFirst = new LinkedHashMap<>();
  private int mostRegions;
  private double growth;
  private double packetWeight = 1;

  void sizeFor(int entries) {
    mostRegions = (int) Math.min(MOST_REGIONS, (long) REGIONS_PER_ENTRY * entries);
    growth = StrictMath.pow(2, 1.0 / HALF_LIFE / entries);
  }

  /** Lets one punt's time pass. True if every weight must be divided by {@link #HEAVIEST}. */
  boolean tick() {
    packetWeight *= growth;
    if (packetWeight < HEAVIEST) {
      return false;
    }
    packetWeight /= HEAVIEST;
    leastRecentFirst.values().forEach(region -> region.weight /= HEAVIEST);
    return true;
  }

  void count(Pattern pattern, long packets) {
    Region known = leastRecentFirst.get(pattern);
    Region region = known != null ? known : new Region(pattern);
    region.weight = plus(region.weight, packets);
    leastRecentFirst.putLast(pattern, region);
    while (leastRecentFirst.size() > mostRegions) {
      leastRecentFirst.pollFirstEntry();
    }
  }

  /** A new entry's weight: the packet that it was cut for, and its share of its region's others. */
  double firstWeight(Pattern pattern, double share) {
    Region region = leastRecentFirst.get(pattern);
    return packetWeight + (region == null ? 0 : share * Math.max(0, region.weight - packetWeight));
  }

  void keepOnly(List<Pattern> regions) {
    leastRecentFirst.keySet().retainAll(new HashSet<>(regions));
  }

  /** A weight, with so many packets more. */
  double plus(double weight, long packets) {
    return Math.min(MOST_PACKETS * packetWeight, weight + packets * packetWeight);
  }

  Collection<Region> regions() {
    return leastRecentFirst.values();
  }
}
