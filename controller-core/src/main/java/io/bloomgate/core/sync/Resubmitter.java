package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Sends punted packets through a switch's tables again, behind the entries that now take them. That
 * is the only way to another application's tables, as a PACKET_OUT cannot name one, and the only
 * way through a meter.
 *
 * <p>If the switch reads a frame otherwise than we do, the entry does not take it and it comes
 * back. So a frame that keeps coming back is dropped.
 */
final class Resubmitter {
  private static final int MOST_RETURNS = 8;
  private static final int MOST_REMEMBERED = 4_096;
  private static final List<Action> TO_TABLE = List.of(Action.Output.to(Port.TABLE));

  private final SwitchChannel channel;
  private final Outbox outbox;
  private final Set<CachedEntry> unconfirmed = new HashSet<>();
  private final Map<ByteBuffer, Integer> returns = new HashMap<>();

  Resubmitter(SwitchChannel channel, Outbox outbox) {
    this.channel = channel;
    this.outbox = outbox;
  }

  void installed(CachedEntry entry) {
    unconfirmed.add(entry);
    outbox.whenConfirmed(() -> unconfirmed.remove(entry));
  }

  /**
   * Whether it sends a packet, which {@code entry} should take; null if it is for a fixed entry.
   */
  boolean resubmit(int inPort, byte[] frame, CachedEntry entry) {
    boolean maySucceed =
        unconfirmed.contains(entry)
            || (returns.size() < MOST_REMEMBERED
                && returns.merge(ByteBuffer.wrap(frame), 1, Integer::sum) <= MOST_RETURNS);
    if (maySucceed) {
      outbox.barrier();
      outbox.inTurn(() -> channel.sendPacket(inPort, TO_TABLE, frame));
    }
    return maySucceed;
  }

  void forgetReturns() {
    returns.clear();
  }
}
