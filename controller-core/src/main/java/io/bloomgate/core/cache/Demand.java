package io.bloomgate.core.cache;

import io.bloomgate.filters.internal.Hashing;

/**
 * Guesses how many packets an entry would take before it is evicted, from the misses that its rule
 * and its region have had. A region is the widest entry around a packet. Time is counted in
 * lifetimes: an entry lives while as many others are cut as the cache holds.
 */
final class Demand {
  /** A miss is remembered for about so many lifetimes. */
  private static final double MEMORY = 24;

  private static final int MOST_REGIONS = 1 << 18;

  /** Hits are not seen, so there were more packets than misses. */
  private static final double PACKETS_PER_MISS = 1.3;

  /** Under Zipf's law a rule never seen before takes about this, times entries over rules. */
  private static final double PACKETS_OF_NEW_RULE = 0.7;

  /** Counts that fade with time. */
  private static final class Counts {
    final float[] counts;
    final float[] times;

    Counts(int size) {
      counts = new float[size];
      times = new float[size];
    }

    /** Adds one, and returns the count before that. */
    double note(int index, double now) {
      double count = counts[index] * StrictMath.exp((times[index] - now) / MEMORY);
      counts[index] = (float) (count + 1);
      times[index] = (float) now;
      return count;
    }
  }

  private final int cacheEntries;
  private final double packetsOfNewRule;
  private final Counts byRule;
  private final Counts byRegion;

  /** Which region each count is of. One that takes another's place starts from nothing. */
  private final int[] regionTags;

  private long misses;

  Demand(int rules, int cacheEntries) {
    this.cacheEntries = cacheEntries;
    packetsOfNewRule = PACKETS_OF_NEW_RULE * cacheEntries / Math.max(1, rules);
    byRule = new Counts(rules + 1);
    regionTags = new int[(int) Math.min(MOST_REGIONS, MEMORY * cacheEntries)];
    byRegion = new Counts(regionTags.length);
  }

  /**
   * Notes a miss, and returns the packets to expect in its region in one lifetime.
   *
   * @param rule the winner's number, or {@link io.bloomgate.rules.Policy#NO_RULE}
   * @param region a hash of the region
   * @param share the region's share of the rule
   */
  double missed(int rule, long region, double share) {
    double now = (double) misses++ / cacheEntries;
    int slot = Hashing.reduce(region, regionTags.length);
    if (regionTags[slot] != (int) region) {
      regionTags[slot] = (int) region;
      byRegion.counts[slot] = 0;
    }
    double watched = MEMORY * (1 - StrictMath.exp(-(now + 0.5) / MEMORY));
    double ofRule =
        byRule.note(Math.floorMod(rule + 1, byRule.counts.length), now) * PACKETS_PER_MISS / watched
            + packetsOfNewRule;
    // Real traffic is not spread evenly over a rule, so a region's own misses count as well.
    return Math.max(share * ofRule, byRegion.note(slot, now) * PACKETS_PER_MISS / watched);
  }
}
