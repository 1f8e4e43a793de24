package io.bloomgate.core.cache;

import io.bloomgate.core.policy.Decision;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.classify.Entry;

/** An entry in a switch, with the decision that it carries out. */
public final class CachedEntry extends Entry {
  static final int NO_BANK = -1;

  /** The widest entry around the packet for which this one was cut. */
  Pattern region;

  /** Its recent packets; see {@link Popularity}. */
  double weight;

  /** Its number in the order of coming, from 1. */
  long arrival;

  /** Its bank under the switch's tree, if there is a tree and it fits. */
  int bank = NO_BANK;

  private Decision decision;
  private long packets;

  public CachedEntry(Decision decision, Instructions instructions, long cookie) {
    super(new Flow(decision.match(), SwitchCache.PRIORITY, cookie, instructions));
    this.decision = decision;
    region = pattern();
  }

  public Decision decision() {
    return decision;
  }

  /** Whether it only carries packets that another switch has decided. */
  public boolean isTransit() {
    return decision.isTransit();
  }

  /**
   * Takes a later policy's decision for its packets, unless that has other actions, or is another
   * rule's.
   */
  boolean uphold(Decision later) {
    boolean same = later.agreesWith(decision);
    decision = same ? later.narrowedTo(decision.match()) : decision;
    return same;
  }

  /** Notes the switch's count, and returns by how much it has risen. */
  long countUpTo(long total) {
    long more = total < packets ? total : total - packets;
    packets = total;
    return more;
  }
}
