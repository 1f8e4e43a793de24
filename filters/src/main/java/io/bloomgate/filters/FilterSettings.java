package io.bloomgate.filters;

/**
 * All that decides a filter's behaviour, besides its rules.
 *
 * @param name one of {@link Filters#types()}
 * @param bits the budget of on-chip memory, all structures together
 * @param capacity the number of rules to size for; more are taken, at a worse false-positive rate
 * @param seed chooses the hash functions
 */
public record FilterSettings(String name, long bits, int capacity, long seed) {
  /** The budget per rule where none is given: the paper's 32 Kbit for 2,000 rules. */
  public static final int DEFAULT_BITS_PER_RULE = 16;

  /** The largest budget, 128 MiB. */
  public static final long MAX_BITS = 1L << 30;

  public FilterSettings {
    if (bits < 0 || bits > MAX_BITS) {
      throw new IllegalArgumentException("a filter takes 0 to " + MAX_BITS + " bits, not " + bits);
    }
    if (capacity < 1) {
      throw new IllegalArgumentException("a filter's capacity is at least 1, not " + capacity);
    }
  }

  /** Settings with the default budget for this many rules. */
  public static FilterSettings sizedFor(String name, int capacity, long seed) {
    long bits = Math.min(MAX_BITS, (long) capacity * DEFAULT_BITS_PER_RULE);
    return new FilterSettings(name, bits, capacity, seed);
  }

  /** Whether this many rules are more than the capacity, or leave under four bits for each. */
  public boolean isSaturatedBy(int rules) {
    return rules > capacity || 4L * rules > bits;
  }
}
