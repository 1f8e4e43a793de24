package io.bloomgate.core.policy;

/**
 * What one rule has taken, at all switches together. It outlives the edits of its rule, so an entry
 * that reports late still finds it. The controller's thread adds to it, and any may read it.
 */
public final class Hits {
  /** For entries that carry out no rule. Nobody reads it. */
  public static final Hits NOBODY = new Hits();

  /** A reading. {@code lastMillis} is 0 if there has been no hit. */
  public record Count(long packets, long bytes, long lastMillis) {
    public static final Count ZERO = new Count(0, 0, 0);
  }

  private volatile Count count = Count.ZERO;

  public Count count() {
    return count;
  }

  public void add(long packets, long bytes, long nowMillis) {
    if (packets > 0 || bytes > 0) {
      Count before = count;
      count = new Count(before.packets + packets, before.bytes + bytes, nowMillis);
    }
  }
}
