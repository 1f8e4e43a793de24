package io.bloomgate.core.layout;

import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * How a switch's tables share the work.
 *
 * <pre>
 *   table 0, the policy      table 1, delivery         table 2, learning
 *   tcp,tcp_dst=80 -> 1      host B -> port 2, and 2   host A at port 1 -> done
 *   in_port=3 (a link) -> 1  broadcast -> the tree     any other source -> a copy to the controller
 * </pre>
 *
 * <p>Learning comes last because a meter drops the whole packet: by then only the copy is left.
 */
public enum Layout {
  /** The policy in table 0, and our delivery behind it. An entry serves every port and host. */
  SEPARATE,
  /** The policy in table 0. The tables behind it are another application's. */
  EXTERNAL,
  /** For a switch with too few tables or rows: each entry fixes a port and a host, and outputs. */
  COMBINED;

  public static final int POLICY_TABLE = 0;
  public static final int DELIVERY_TABLE = 1;
  public static final int LEARNING_TABLE = 2;

  /** The bit of the metadata that says that a packet's source names no host at its port. */
  public static final long NOT_A_HOST = 1;

  public static final Instructions PUNT =
      Instructions.applying(List.of(Action.Output.to(Port.CONTROLLER)));

  public static final Flow TABLE_MISS = new Flow(Match.ANY, 0, Cookies.TABLE_MISS, PUNT);

  /** The tables that are ours, as a request names them. */
  public int ownTables() {
    return this == EXTERNAL ? POLICY_TABLE : SwitchChannel.ALL_TABLES;
  }

  /** The place of {@code forward} among the actions, or -1. */
  public static int forwardAt(List<Action> actions) {
    return actions.indexOf(new Action.Forward());
  }

  /** The actions with outputs to these ports in place of their {@code forward}. */
  public static List<Action> forwardingTo(List<Action> actions, Collection<Integer> ports) {
    int forward = forwardAt(actions);
    List<Action> resolved = new ArrayList<>(actions.subList(0, forward));
    ports.forEach(port -> resolved.add(Action.Output.to(port)));
    resolved.addAll(actions.subList(forward + 1, actions.size()));
    return resolved;
  }

  /** A packet's key as it is when {@code forward} is reached. */
  public static long[] asForwarded(List<Action> actions, long[] key) {
    long[] rewritten = key.clone();
    for (Action action : actions.subList(0, forwardAt(actions))) {
      if (action instanceof Action.SetField set) {
        set.field().set(rewritten, set.high(), set.low());
      }
    }
    return rewritten;
  }

  /**
   * The fields that are rewritten for an output after {@code forward}. The next table comes after
   * all actions, so an entry must fix these fields in order to write them back.
   */
  public static Set<Field> fieldsToRestore(List<Action> actions) {
    return fieldsSetBy(afterForward(actions));
  }

  /** Instructions that run the actions, and leave their {@code forward} to the next table. */
  public Instructions handOver(List<Action> actions, long[] key) {
    int forward = forwardAt(actions);
    if (forward < 0) {
      return Instructions.applying(actions);
    }
    List<Action> applied = new ArrayList<>(actions.subList(0, forward));
    Set<Field> rewritten = fieldsSetBy(applied);
    applied.addAll(afterForward(actions));
    for (Field field : fieldsToRestore(actions)) {
      long[] forwarded = asForwarded(actions, key);
      applied.add(new Action.SetField(field, field.getHigh(forwarded), field.get(forwarded)));
    }
    return toNextTable(
        applied, rewritten.contains(Field.ETH_SRC) || rewritten.contains(Field.VLAN_VID));
  }

  /** Instructions for a packet that another switch has decided. */
  public Instructions carryOn() {
    return toNextTable(List.of(), true);
  }

  private Instructions toNextTable(List<Action> applied, boolean notAHost) {
    long metadata = notAHost && this == SEPARATE ? NOT_A_HOST : 0;
    return new Instructions(
        Instructions.NO_METER, applied, false, List.of(), metadata, metadata, DELIVERY_TABLE);
  }

  /** The actions after {@code forward}, as far as an output shows their effect. */
  private static List<Action> afterForward(List<Action> actions) {
    int start = forwardAt(actions) + 1;
    int end = start == 0 ? 0 : actions.size();
    while (end > start && !(actions.get(end - 1) instanceof Action.Output)) {
      end--;
    }
    return actions.subList(start, end);
  }

  private static Set<Field> fieldsSetBy(List<Action> actions) {
    Set<Field> fields = EnumSet.noneOf(Field.class);
    for (Action action : actions) {
      if (action instanceof Action.SetField set) {
        fields.add(set.field());
      }
    }
    return fields;
  }
}
