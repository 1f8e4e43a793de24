package io.bloomgate.tables.control;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.tables.TableSettings;
import java.util.List;

/**
 * The messages that a {@link Controller} sends. No call blocks or calls back, and messages to one
 * switch must reach it in the order of the calls. Flows are those of table 0, with no timeouts.
 */
public interface Switches {
  /** A refusal comes back as {@link Controller#flowRefused}. */
  void addFlow(long switchId, Flow flow);

  /** A strict delete, by match and priority. */
  void deleteFlow(long switchId, Flow flow);

  /** Deletes from every table the flows whose cookie equals this one in the mask's bits. */
  void deleteFlows(long switchId, long cookie, long cookieMask);

  /** A PACKET_OUT. */
  void sendPacket(long switchId, int inPort, List<Action> actions, byte[] frame);

  /** The extension's CONFIGURE request for table 0. Its reply is of no interest. */
  void configure(long switchId, TableSettings settings);

  /**
   * A barrier, and right behind it the extension's REPORT request. Once both are answered, {@link
   * Controller#checkpointReached} must be called with the same token.
   */
  void checkpoint(long switchId, long token);
}
