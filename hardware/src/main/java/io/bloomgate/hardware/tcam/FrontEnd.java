package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.hardware.Parameters;
import java.math.BigInteger;
import java.util.List;

/** A filter as a chip holds it: it places rows, and turns each update into writes. */
interface FrontEnd {
  /** Hears the writes in order. After each, {@link #wake} answers for the chip as it then is. */
  interface Writes {
    void word(String memory, int address, BigInteger word);

    /** A row of the TCAM, which null erases. */
    void row(int address, Row row);

    /** Makes writes among which no lookup may come. */
    void together(Runnable writes);
  }

  int banks();

  int bankRows();

  /** Takes the rows with which the table starts, and tells where they are. */
  void fill(List<Row> rows, Writes placed);

  /** From here on, tells of every write. Returns the image that they start from. */
  FilterImage start(Writes writes);

  void add(Row row);

  void remove(Row row);

  /**
   * Takes the tree to which a cache's entries are cut. A filter with no banks has no use for it.
   */
  default void useTree(BankTree tree) {}

  /** The banks to search, in order. It adds what the filter did. */
  int[] wake(long[] key, Operations counted);

  /** Where the writes to a memory of the image go. */
  int target(String memory);

  /** The bits of a key that its circuit needs, if the TCAM's rows have needed so many. */
  int keyBits(int ofRows);

  /** Sets its own parameters, for a circuit that holds all that has been written. */
  void size(Parameters parameters, int keyBits);

  /** That circuit's clocks. */
  int latency();
}
