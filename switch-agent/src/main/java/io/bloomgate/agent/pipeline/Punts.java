package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.reply.Event.PacketIn;
import io.bloomgate.filters.internal.Hashing;

/**
 * Packets waiting for the controller. Each port has its own queue and rate, and the queues are
 * served in turn, so a flood on one port does not hold up another's punts. The queues share one
 * bound on memory, of which each is sure of a little.
 *
 * <p>Nothing is lost until a port nears a limit. From then on, repeats of a flow that was just
 * punted are folded into that punt, which leaves what room there is to new flows.
 */
public final class Punts {
  public static final long SHARED_BYTES = 32 << 20;

  private static final long OWN_BYTES = 128 << 10;

  /** The share of a limit from which repeats are folded. */
  private static final double FOLD_FROM = 0.75;

  private final SwitchPorts ports;
  private volatile int wantedReasons;
  private int nextPort;

  Punts(SwitchPorts ports) {
    this.ports = ports;
  }

  /** Says, a bit for each reason, which punts some connection wants. */
  public void setWantedReasons(int reasons) {
    wantedReasons = reasons;
  }

  boolean isWanted(int reason) {
    return (wantedReasons & 1 << reason) != 0;
  }

  /** Why the port may not punt this frame now, or null if it may. Allocates nothing. */
  Drop admit(SwitchPort port, Frame frame, long now) {
    PuntQueue queue = port.punts;
    double fullness = queue.bytes() < OWN_BYTES ? 0 : (double) waitingBytes() / SHARED_BYTES;
    long flowHash = Hashing.hash(0, frame.key());
    if (Math.max(fullness, queue.rate.spent(now)) >= FOLD_FROM && queue.isPending(flowHash, now)) {
      return Drop.PUNT_FOLDED;
    } else if (fullness >= 1) {
      return Drop.PUNT_QUEUE_FULL;
    } else if (!queue.rate.admit(frame.segmentCount(), now)) {
      return Drop.PUNT_RATE;
    }
    queue.markPending(flowHash, now);
    return null;
  }

  public long waitingBytes() {
    long total = 0;
    for (SwitchPort port : ports.array()) {
      total += port.punts.bytes();
    }
    return total;
  }

  /** The next punt in turn, or null. For the control thread. */
  public PacketIn poll() {
    SwitchPort[] all = ports.array();
    for (int tried = 0; tried < all.length; tried++) {
      nextPort = (nextPort + 1) % all.length;
      PacketIn punt = all[nextPort].punts.poll();
      if (punt != null) {
        return punt;
      }
    }
    return null;
  }
}
