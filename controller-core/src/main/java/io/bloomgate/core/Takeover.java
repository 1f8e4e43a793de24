package io.bloomgate.core;

import io.bloomgate.core.sync.ManagedSwitch;
import java.util.Collection;

/**
 * Takes a running network over from another controller without dropping its cached flows' packets.
 *
 * <p>The switches come one by one, and keep their entries until all seem to have come and their
 * ports are placed. The entries at the edges go next, and those that carry packets over links go
 * last, once nothing is on its way to them. Meanwhile punts are answered, but not cached.
 */
final class Takeover {
  /** Longer than a switch waits between two tries to connect. */
  private static final long QUIET_TICKS = 3_000 / Controller.TICK_MILLIS;

  private static final long LONGEST_TICKS = 4 * QUIET_TICKS;
  private static final long DRAIN_TICKS = 500 / Controller.TICK_MILLIS;

  private long ticks;
  private long edgesGoAt;

  void switchCame() {
    edgesGoAt = Math.min(ticks + QUIET_TICKS, LONGEST_TICKS);
  }

  /** Whether the edge entries are yet to go, so that a switch which comes now may keep its own. */
  boolean isWaiting() {
    return ticks < LONGEST_TICKS && (ticks == 0 || ticks < edgesGoAt);
  }

  /** Lets time pass, and tells whether the rest of the old entries may now go. */
  boolean tick(Collection<ManagedSwitch> devices) {
    if (++ticks == edgesGoAt) {
      devices.forEach(ManagedSwitch::dropInheritedEdgeEntries);
    }
    return ticks >= edgesGoAt + DRAIN_TICKS;
  }
}
