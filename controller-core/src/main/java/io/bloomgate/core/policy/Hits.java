package io.bloomgate.core.policy;

import java.util.HashMap;
import java.util.Map;

/**
 * What one rule has taken, at all switches together. It outlives the edits of its rule, so an entry
 * that reports late still finds it. Any thread may add to it, and read it.
 */
public final class Hits {
  /** For entries that carry out no rule. Nobody reads it. */
  public static final Hits NOBODY = new Hits();

  /** A reading. {@code lastMillis} is 0 if there has been no hit. */
  public record Count(long packets, long bytes, long lastMillis) {
    public static final Count ZERO = new Count(0, 0, 0);

    Count plus(Count other) {
      return new Count(
          packets + other.packets, bytes + other.bytes, Math.max(lastMillis, other.lastMillis));
    }
  }

  private volatile Count own = Count.ZERO;
  private volatile Map<String, Count> byOtherNode = Map.of();

  /** What all nodes have counted. */
  public Count count() {
    Count sum = own;
    for (Count other : byOtherNode.values()) {
      sum = sum.plus(other);
    }
    return sum;
  }

  /** What this node has counted. */
  public Count own() {
    return own;
  }

  /** Takes another node's total, in place of its last. */
  public synchronized void countedAt(String node, Count total) {
    if (!total.equals(byOtherNode.getOrDefault(node, Count.ZERO))) {
      Map<String, Count> all = new HashMap<>(byOtherNode);
      all.put(node, total);
      byOtherNode = Map.copyOf(all);
    }
  }

  public synchronized void add(long packets, long bytes, long nowMillis) {
    if (packets > 0 || bytes > 0) {
      own = own.plus(new Count(packets, bytes, nowMillis));
    }
  }
}
