package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.table.FlowEntry;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.agent.table.Group;
import io.bloomgate.agent.table.Meter;
import io.bloomgate.agent.table.Step;

/**
 * All that a packet's way through the {@link Pipeline} does beyond the packet itself. A {@link
 * Worker} counts and sends; a trace writes down what would happen, by the very same logic.
 */
interface Effects {
  long now();

  /** The flow that takes a frame which came in with this length, or null. */
  FlowEntry lookup(FlowTable table, Frame frame, int receivedLength);

  /** The band that applies, or null. */
  MeterMod.Band measure(Meter meter, Frame frame);

  default void enterGroup(Group group, Frame frame) {}

  void enterBucket(Group.Contents group, int index, Frame frame);

  default void learn(long address, int port) {}

  void send(SwitchPort port, int queue, Frame frame);

  void punt(Frame frame, int reason, int tableId, long cookie);

  void drop(Drop reason);

  /** The tables are done with, and a set that is not empty is about to run. */
  default void beginActionSet() {}

  default void beginStep(Step step) {}
}
