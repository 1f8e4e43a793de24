package io.bloomgate.agent.table;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A token bucket in one word, for any number of threads: it keeps the time at which the bucket will
 * be full again. It admits while any token is left and may go into debt, so a frame larger than the
 * burst still passes at the right rate.
 */
public final class RateLimit {
  /** Time is kept finer than in nanoseconds, as a small packet at a high rate costs only a few. */
  private static final int TICKS_PER_NANO = 16;

  private static final double MAX_BURST_TICKS = 0x1p60;

  private final long origin;
  private final double ticksPerUnit;
  private final long burstTicks;
  private final AtomicLong fullAt = new AtomicLong();

  public RateLimit(long unitsPerSecond, long burstUnits, long nowNanos) {
    origin = nowNanos;
    ticksPerUnit = 1e9 * TICKS_PER_NANO / unitsPerSecond;
    // Half a unit short, so that rounding cannot let one more through.
    burstTicks = (long) Math.min(MAX_BURST_TICKS, (burstUnits - 0.5) * ticksPerUnit);
  }

  /** Takes tokens if any are left, and tells whether it did. */
  public boolean admit(long units, long nowNanos) {
    long now = ticks(nowNanos);
    long cost = Math.round(units * ticksPerUnit);
    while (true) {
      long full = fullAt.get();
      if (full - now > burstTicks) {
        return false;
      }
      if (fullAt.compareAndSet(full, Math.max(full, now) + cost)) {
        return true;
      }
    }
  }

  /** The share of the burst that is spent, from 0 to about 1. */
  public double spent(long nowNanos) {
    return Math.max(0, fullAt.get() - ticks(nowNanos)) / (double) burstTicks;
  }

  private long ticks(long nowNanos) {
    return (nowNanos - origin) * TICKS_PER_NANO;
  }
}
