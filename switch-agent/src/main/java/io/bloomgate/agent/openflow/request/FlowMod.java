package io.bloomgate.agent.openflow.request;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;

/** Adds, changes or deletes flows. Timeouts are in seconds, and 0 is never. */
public record FlowMod(
    Command command,
    int tableId,
    Encoded<Match> match,
    int priority,
    long cookie,
    long cookieMask,
    int idleTimeout,
    int hardTimeout,
    int flags,
    int bufferId,
    int outPort,
    int outGroup,
    Encoded<Instructions> instructions)
    implements Request.Change {
  public static final int SEND_REMOVED = 1;
  public static final int CHECK_OVERLAP = 2;
  public static final int RESET_COUNTS = 4;

  /** With the two flags that let a switch skip counting, which this one does not. */
  static final int ALL_FLAGS = 0x1f;

  /** What to do, in the order of the numbers on the wire. */
  public enum Command {
    ADD,
    MODIFY,
    MODIFY_STRICT,
    DELETE,
    DELETE_STRICT;

    public boolean deletes() {
      return this == DELETE || this == DELETE_STRICT;
    }

    public boolean isStrict() {
      return this == MODIFY_STRICT || this == DELETE_STRICT;
    }
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** The flows to change or delete. Only a delete looks at their outputs. */
  public FlowSelector selector() {
    return new FlowSelector(
        tableId,
        match.value(),
        cookie,
        cookieMask,
        command.deletes() ? outPort : Wire.ANY,
        command.deletes() ? outGroup : Wire.ANY);
  }
}
