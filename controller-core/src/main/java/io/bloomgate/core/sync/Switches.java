package io.bloomgate.core.sync;

import io.bloomgate.core.topology.PacketSender;
import io.bloomgate.rules.Flow;
import io.bloomgate.tables.TableSettings;

/**
 * The messages that a {@link Controller} sends. No call blocks or calls back, and messages to one
 * switch must reach it in the order of the calls. Flows are those of table 0, with no timeouts.
 */
public interface Switches extends PacketSender {
  /** A refusal comes back as {@link Controller#flowRefused}. */
  void addFlow(long switchId, Flow flow);

  /** A strict delete, by match and priority. */
  void deleteFlow(long switchId, Flow flow);

  /** Deletes from every table the flows whose cookie equals this one in the mask's bits. */
  void deleteFlows(long switchId, long cookie, long cookieMask);

  /** The extension's CONFIGURE request for table 0. Its reply is of no interest. */
  void configure(long switchId, TableSettings settings);

  /**
   * A barrier, and right behind it the extension's REPORT request. Once both are answered, {@link
   * Controller#checkpointReached} must be called with the same token.
   */
  void checkpoint(long switchId, long token);
}
