package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.reply.Statistics;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/** Packets and bytes, counted by any thread. */
public final class Counter {
  private static final AtomicLongFieldUpdater<Counter> PACKETS =
      AtomicLongFieldUpdater.newUpdater(Counter.class, "packets");
  private static final AtomicLongFieldUpdater<Counter> BYTES =
      AtomicLongFieldUpdater.newUpdater(Counter.class, "bytes");

  private volatile long packets;
  private volatile long bytes;

  public void add(long morePackets, long moreBytes) {
    PACKETS.getAndAdd(this, morePackets);
    BYTES.getAndAdd(this, moreBytes);
  }

  int prefetch() {
    return (int) packets;
  }

  public Statistics.Count read() {
    return new Statistics.Count(packets, bytes);
  }
}
