package io.bloomgate.core.channel;

import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * The messages that the controller sends to one switch. No call blocks, and messages reach the
 * switch in the order of the calls, though it may reorder those between two barriers.
 *
 * <p>Answers come later, on the controller's thread, and not at all once the session has ended.
 * Every request is answered, if only with nothing, before a later barrier is.
 */
public interface SwitchChannel {
  /** In place of a table's number. */
  int ALL_TABLES = 0xff;

  /** How a switch treats IP fragments, by the numbers of SET_CONFIG. */
  enum Fragments {
    /** OpenFlow's default, under which Open vSwitch zeroes a first fragment's ports. */
    NORMAL(0),
    DROP(1),
    /** Open vSwitch's {@code nx-match}: a first fragment is matched on its ports. */
    MATCH(3);

    public final int flags;

    Fragments(int flags) {
      this.flags = flags;
    }
  }

  /** Adds a flow with no timeouts. The switch is to tell when one of table 0 has gone. */
  void addFlow(int table, Flow flow, Consumer<FlowError> refused);

  /** A strict delete, by match and priority. */
  void deleteFlow(int table, Flow flow);

  /** Deletes the flows whose cookie equals this one in the mask's bits. */
  void deleteFlows(int table, long cookie, long cookieMask);

  /** A PACKET_OUT. */
  void sendPacket(int inPort, List<Action> actions, byte[] frame);

  /** {@code reached} gets the milliseconds that the switch took to answer. */
  void barrier(LongConsumer reached);

  /** Flow statistics; empty if the switch does not give them. */
  void readFlows(int table, Consumer<Optional<List<InstalledFlow>>> read);

  /** The entries that each table has room for, from table 0 on; 0 where the switch does not say. */
  void readTableSizes(Consumer<List<Integer>> read);

  /** The extension's REPORT request. A switch that lacks the extension gives none. */
  void readReports(Consumer<List<TableReport>> read);

  /** The extension's CONFIGURE request. */
  void configure(int table, TableSettings settings);

  /** The extension's TREE request. */
  void useTree(int table, BankTree tree);

  /** Adds or changes a meter that drops what is over a rate. */
  void setMeter(int meterId, Action.RateLimit limit, Consumer<Boolean> taken);

  /** Sets the handling of fragments, and reads it back. */
  void setFragments(Fragments handling, Consumer<Boolean> taken);

  /** Takes the punts of the tables below this one, which no other application then sees. */
  void takePuntsBelow(int table);

  /** Tells the operator something about this switch. */
  void log(String text);

  /** Reports a fault in serving this switch, and ends the session so that it starts afresh. */
  void fail(RuntimeException fault);
}
