package io.bloomgate.core.cache;

import io.bloomgate.core.policy.Decision;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.classify.Entry;

/** An entry in a switch, with the decision that it carries out. */
public final class CachedEntry extends Entry {
  private Decision decision;
  private long packets;

  public CachedEntry(Decision decision, Instructions instructions, long cookie) {
    super(new Flow(decision.match(), SwitchCache.PRIORITY, cookie, instructions));
    this.decision = decision;
  }

  public Decision decision() {
    return decision;
  }

  /** Whether it only carries packets that another switch has decided. */
  public boolean isTransit() {
    return decision.isTransit();
  }

  /** Takes a later policy's decision for its packets, unless that has other actions. */
  boolean uphold(Decision later) {
    boolean same = later.actions().equals(decision.actions());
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
