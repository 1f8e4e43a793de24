package io.bloomgate.rules;

import java.util.List;

/**
 * A flow's instructions, in the order in which OpenFlow runs them.
 *
 * @param meterId the meter, or {@link #NO_METER}
 * @param apply actions run at once
 * @param clear whether the action set is emptied
 * @param write actions merged into the action set
 * @param metadata written to the bits of {@code metadataMask}
 * @param metadataMask 0 if no metadata is written
 * @param gotoTable the next table, or {@link #NO_TABLE}
 */
public record Instructions(
    int meterId,
    List<Action> apply,
    boolean clear,
    List<Action> write,
    long metadata,
    long metadataMask,
    int gotoTable) {
  public static final int NO_METER = 0;
  public static final int NO_TABLE = -1;
  public static final Instructions DROP = applying(List.of());

  public Instructions {
    apply = List.copyOf(apply);
    write = List.copyOf(write);
  }

  public Instructions metered(int id) {
    return new Instructions(id, apply, clear, write, metadata, metadataMask, gotoTable);
  }

  public static Instructions applying(List<Action> actions) {
    return new Instructions(NO_METER, actions, false, List.of(), 0, 0, NO_TABLE);
  }
}
