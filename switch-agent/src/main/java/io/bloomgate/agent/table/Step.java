package io.bloomgate.agent.table;

import io.bloomgate.rules.Action;

/**
 * An action made ready for the packet path.
 *
 * @param slot its place in an action set, which runs in the order of the slots
 * @param action the action
 * @param group the group that it names, or null
 */
public record Step(int slot, Action action, Group group) {
  private static final int FIRST_FIELD = 12;

  public static final int SET_QUEUE = 52;
  public static final int GROUP = 53;
  public static final int OUTPUT = 54;
  public static final int SLOTS = 55;

  /** The order of section 5.10 of the specification. */
  static int slotOf(Action action) {
    return switch (action) {
      case Action.Output a -> OUTPUT;
      case Action.SetField a -> FIRST_FIELD + a.field().oxmNumber();
      case Action.Group a -> GROUP;
      case Action.SetQueue a -> SET_QUEUE;
      case Action.CopyTtlIn a -> 0;
      case Action.PopVlan a -> 1;
      case Action.PopPbb a -> 2;
      case Action.PopMpls a -> 3;
      case Action.PushMpls a -> 4;
      case Action.PushPbb a -> 5;
      case Action.PushVlan a -> 6;
      case Action.CopyTtlOut a -> 7;
      case Action.DecMplsTtl a -> 8;
      case Action.DecIpTtl a -> 9;
      case Action.SetMplsTtl a -> 10;
      case Action.SetIpTtl a -> 11;
      case Action.RateLimit a -> throw new IllegalArgumentException("a switch needs a meter");
      case Action.Forward a -> throw new IllegalArgumentException("only a controller can forward");
    };
  }
}
