package io.bloomgate.controller.openflow;

import io.bloomgate.rules.EtherType;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The room that one switch's packets may take while they wait for the controller, so that a flood
 * at one switch cannot crowd out the others.
 */
final class PuntQuota {
  static final long BYTES_PER_SWITCH = 4 << 20;
  static final long BYTES_IN_ALL = 128 << 20;

  /** What a queued packet costs besides its frame. */
  static final int OVERHEAD_BYTES = 128;

  private static final int ETHER_TYPE_OFFSET = 12;

  private final AtomicLong usedByAll;
  private final AtomicLong used = new AtomicLong();

  PuntQuota(AtomicLong usedByAll) {
    this.usedByAll = usedByAll;
  }

  /** Takes room for a frame, if there is any. Link probes get more, or links would expire. */
  boolean acquire(byte[] frame) {
    int factor = isLinkProbe(frame) ? 2 : 1;
    if (used.get() >= factor * BYTES_PER_SWITCH || usedByAll.get() >= factor * BYTES_IN_ALL) {
      return false;
    }
    add(frame.length + OVERHEAD_BYTES);
    return true;
  }

  void release(byte[] frame) {
    add(-frame.length - OVERHEAD_BYTES);
  }

  private void add(int bytes) {
    used.addAndGet(bytes);
    usedByAll.addAndGet(bytes);
  }

  private static boolean isLinkProbe(byte[] frame) {
    return frame.length > ETHER_TYPE_OFFSET + 1
        && ((frame[ETHER_TYPE_OFFSET] & 0xff) << 8 | (frame[ETHER_TYPE_OFFSET + 1] & 0xff))
            == EtherType.LLDP;
  }
}
