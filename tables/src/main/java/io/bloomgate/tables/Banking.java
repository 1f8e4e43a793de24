package io.bloomgate.tables;

import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.SteerFilter;

/**
 * How a table's TCAM is divided under {@code steer}.
 *
 * @param rows the rows of one bank, which the switch is built with
 * @param tree the tree that a controller has given, or {@link BankTree#NONE}
 */
public record Banking(int rows, BankTree tree) {
  /** The most leaves of a tree, which has to fit in a report. */
  public static final int MOST_LEAVES = 512;

  public static final Banking DEFAULT = of(SteerFilter.DEFAULT_BANK_ROWS);

  public Banking {
    SteerFilter.checkBankRows(rows);
    if (tree.leaves() > MOST_LEAVES) {
      throw new IllegalArgumentException(
          "a tree may have " + MOST_LEAVES + " leaves, not " + tree.leaves());
    }
  }

  /** Banks of so many rows, and no tree. */
  public static Banking of(int rows) {
    return new Banking(rows, BankTree.NONE);
  }
}
