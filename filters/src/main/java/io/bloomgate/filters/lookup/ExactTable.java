package io.bloomgate.filters.lookup;

/** Finds a prefix by its bits and length. Any 128-bit key is a prefix of length 128. */
public interface ExactTable extends PrefixTable {
  /** Looks a key up. {@link Answer} reads the value and the cost from the result. */
  long search(long high, long low, int length);
}
