package io.bloomgate.agent.pipeline;

import java.util.concurrent.atomic.AtomicLongArray;

/** Drops by reason, counted by any thread. */
@SuppressWarnings("EnumOrdinal") // An index within one process, like EnumMap's.
public final class Drops {
  private final AtomicLongArray counts = new AtomicLongArray(Drop.values().length);

  public void count(Drop reason) {
    counts.getAndIncrement(reason.ordinal());
  }

  public long get(Drop reason) {
    return counts.get(reason.ordinal());
  }
}
