package io.bloomgate.filters.internal.vectored;

import io.bloomgate.filters.lookup.Answer;

/**
 * The three FPGA layouts of Byun, Li and Lim, as a model of clock cycles.
 *
 * <p>The paper gives the states of a lookup (its Fig. 3) but not their cycles. Here a state takes
 * one, and a state that reads block RAM two more: the address goes in, and the data comes out of
 * the output register. A query is "CRC Gen", "Query VBF" and "No match" or "Input ready".
 */
public enum HardwareLayout {
  /** One module: hash generator, filter and hash table. */
  BASIC(1, false),
  /** Two whole modules. A distributor gives each address to the one that is free first. */
  PARALLEL(2, false),
  /** Two filters, which queue for one hash table. */
  SHARED_TABLE(2, true);

  private static final int RAM_LATENCY = 2;
  private static final int QUERY_CYCLES = 3 + RAM_LATENCY;
  private static final int TABLE_READ_CYCLES = 1 + RAM_LATENCY;
  private static final int QUEUE_CYCLES = 1;

  private final int modules;
  private final boolean sharesTable;

  HardwareLayout(int modules, boolean sharesTable) {
    this.modules = modules;
    this.sharesTable = sharesTable;
  }

  /** The cycles per lookup, when the searches that gave these answers arrive back to back. */
  public double cyclesPerLookup(long[] answers) {
    long[] freeAt = new long[modules];
    long tableFreeAt = 0;
    long end = 0;
    for (long answer : answers) {
      int module = modules > 1 && freeAt[1] < freeAt[0] ? 1 : 0;
      long now = freeAt[module] + (long) QUERY_CYCLES * Answer.filterQueries(answer);
      int reading = TABLE_READ_CYCLES * Answer.offChipAccesses(answer);
      if (sharesTable && reading > 0) {
        now = Math.max(now + QUEUE_CYCLES, tableFreeAt);
        tableFreeAt = now + reading;
      }
      freeAt[module] = now + reading;
      end = Math.max(end, freeAt[module]);
    }
    return (double) end / answers.length;
  }
}
