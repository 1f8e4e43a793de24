package io.bloomgate.tables;

/** The TCAM has no room for another entry. Table and filter are as they were. */
public final class TableFullException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  TableFullException(int capacity) {
    super("the table is full at " + capacity + " entries", null, false, false);
  }
}
