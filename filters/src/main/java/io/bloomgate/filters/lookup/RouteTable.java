package io.bloomgate.filters.lookup;

/** Finds the longest prefix that holds an address. */
public interface RouteTable extends PrefixTable {
  /** Looks an address up. {@link Answer} reads the value and the cost from the result. */
  long search(long high, long low);

  /** The value of the longest prefix that holds the address, or {@link #NONE}. */
  default int lookup(long high, long low) {
    return Answer.value(search(high, low));
  }
}
