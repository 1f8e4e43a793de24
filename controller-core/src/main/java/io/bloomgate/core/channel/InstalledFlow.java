package io.bloomgate.core.channel;

import io.bloomgate.rules.Flow;

/**
 * A flow that a switch says it holds.
 *
 * @param table its table
 * @param flow as much of it as could be read
 * @param isPlain false if it has a timeout, or a field or an action that we do not know; such a
 *     flow is none of ours, and a strict delete may not find it
 * @param packets those that it has taken
 * @param bytes theirs
 */
public record InstalledFlow(int table, Flow flow, boolean isPlain, long packets, long bytes) {
  public Slot slot() {
    return Slot.of(table, flow);
  }
}
