package io.bloomgate.tables.energy;

import io.bloomgate.filters.Operations;

/** The hardware that holds a table's entries, as far as its costs go. */
public sealed interface TableShape permits TcamShape, HashShape {
  /** The rows of TCAM that it takes, spare ones included. */
  int rows();

  /** Counts one search that wakes so many banks. */
  void search(Operations counted, int banksWoken);

  /** Counts the writing of so many entries. */
  void write(Operations counted, int entries);
}
