package io.bloomgate.filters.lookup;

import io.bloomgate.filters.internal.prefix.Cost;

/** A search's value and its cost in hardware, packed so that a search allocates nothing. */
public final class Answer {
  private Answer() {}

  /** The value found, or {@link PrefixTable#NONE}. */
  public static int value(long answer) {
    return (int) (answer & (Cost.ON_CHIP - 1)) - 1;
  }

  /** Reads of on-chip memory. A filter that is not pipelined reads once for each of its hashes. */
  public static int onChipAccesses(long answer) {
    return (int) ((answer & (Cost.OFF_CHIP - 1)) / Cost.ON_CHIP);
  }

  /** Reads of off-chip memory, each of at most 512 bits. */
  public static int offChipAccesses(long answer) {
    return (int) ((answer & (Cost.QUERY - 1)) / Cost.OFF_CHIP);
  }

  /** The keys put to a filter: one for each prefix length tried. */
  public static int filterQueries(long answer) {
    return (int) ((answer & (Cost.UNDECIDED - 1)) / Cost.QUERY);
  }
}
