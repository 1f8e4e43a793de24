package io.bloomgate.tables.energy;

import io.bloomgate.filters.Operation;

/**
 * Equations 18 and 19 of Kao et al., extended to hits, which pay for the filter and the TCAM both.
 * They charge nothing for logic or updates, and for a read a fiftieth of what SRAM takes, so they
 * serve to compare with the paper and not to choose a design.
 *
 * @param searchPicojoules one search of the whole TCAM
 * @param wordPicojoules one read of a 512-bit filter word
 * @param scaled whether those hold for the paper's sizes, rather than for the table at hand
 */
public record PaperPrices(double searchPicojoules, double wordPicojoules, boolean scaled)
    implements PriceList {
  private static final double PAPER_ENTRIES = 2_000;
  private static final double PAPER_FILTER_BITS = 32_000;

  /**
   * The paper's costs, for 2,000 entries and a 32 Kbit filter. It gives 234 pJ per search, and 13.4
   * pJ per miss with the filter. At its 5% false-positive rate the TCAM takes 11.7 pJ of that,
   * which leaves 1.7 pJ for eight words: seven segments and the predict buffer.
   */
  public static final PaperPrices DEFAULT = new PaperPrices(234, (13.4 - 0.05 * 234) / 8, true);

  @Override
  public String name() {
    return "paper";
  }

  /**
   * These costs at other sizes. A search charges every row, so it grows with the entries; a read
   * drives wires that grow with the root of the memory.
   */
  public PaperPrices scaledTo(int tcamEntries, long filterBits) {
    return !scaled
        ? this
        : new PaperPrices(
            searchPicojoules * tcamEntries / PAPER_ENTRIES,
            wordPicojoules * Math.sqrt(filterBits / PAPER_FILTER_BITS),
            false);
  }

  /** Banks cost their rows' share of a search. The paper has no price for a hash table. */
  @Override
  public Energy price(Usage usage, Sizes sizes) {
    PaperPrices sized = scaledTo(sizes.capacity(), sizes.filterBits());
    if (!(sizes.shape() instanceof TcamShape tcam)) {
      return new Energy(name(), usage.lookups(), 0, 0, 0, 0, 0);
    }
    double searches =
        tcam.banks() > 1
            ? (double) usage.byLookups().get(Operation.ROW) / sizes.capacity()
            : (double) usage.byLookups().get(Operation.BANK);
    return sized.price(usage.lookups(), usage.wordsRead(), searches);
  }

  /** The energy of lookups that read so many words and made so many searches in all, unscaled. */
  public Energy price(long lookups, long wordsRead, double searches) {
    double memory = wordsRead * wordPicojoules;
    return new Energy(
        name(), lookups, 0, memory, searches * searchPicojoules, 0, lookups * searchPicojoules);
  }
}
