package io.bloomgate.cli.common;

import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.rules.InputException;
import picocli.CommandLine.Option;

/** The size of a TCAM's banks. */
public final class BankOption {
  @Option(
      names = "--bank-rows",
      paramLabel = "N",
      description = "Rows in each bank of the TCAM, under steer (default: ${DEFAULT-VALUE}).")
  private int rows = SteerFilter.DEFAULT_BANK_ROWS;

  /** The rows, or an {@link InputException} if no bank can have so many. */
  public int rows() {
    try {
      return SteerFilter.checkBankRows(rows);
    } catch (IllegalArgumentException e) {
      throw new InputException("--bank-rows: " + e.getMessage(), e);
    }
  }
}
