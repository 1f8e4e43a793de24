package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.openflow.reply.Event.PacketIn;
import io.bloomgate.agent.table.RateLimit;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** One port's punts on their way from its forwarding thread to the control thread. */
final class PuntQueue {
  /** What a waiting punt takes of the heap besides its frame. */
  private static final int OVERHEAD_BYTES = 96;

  /** How long a controller is given to answer a flow's punt before another is let through. */
  private static final long PENDING_NANOS = 250_000_000;

  private static final int PENDING_SLOTS = 1024;

  final RateLimit rate;
  private final Queue<PacketIn> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicLong bytes = new AtomicLong();

  /** Pairs of a flow's hash and the time of its last punt. Only the forwarding thread uses it. */
  private final long[] pending = new long[2 * PENDING_SLOTS];

  PuntQueue(PuntLimits limits, long now) {
    rate = new RateLimit(limits.rate(), limits.burst(), now);
  }

  long bytes() {
    return bytes.get();
  }

  boolean isPending(long flowHash, long now) {
    int slot = slot(flowHash);
    return pending[slot] == flowHash && now - pending[slot + 1] < PENDING_NANOS;
  }

  void markPending(long flowHash, long now) {
    pending[slot(flowHash)] = flowHash;
    pending[slot(flowHash) + 1] = now;
  }

  private static int slot(long flowHash) {
    return 2 * ((int) flowHash & (PENDING_SLOTS - 1));
  }

  void add(PacketIn punt) {
    bytes.getAndAdd(OVERHEAD_BYTES + punt.frame().length);
    waiting.add(punt);
  }

  PacketIn poll() {
    PacketIn punt = waiting.poll();
    if (punt != null) {
      bytes.getAndAdd(-OVERHEAD_BYTES - punt.frame().length);
    }
    return punt;
  }
}
