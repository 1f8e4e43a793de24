package io.bloomgate.tables;

/**
 * Modelled energy of lookups: equations 18 and 19 of Kao et al., extended to hits, which pay for
 * the filter and the TCAM both.
 *
 * @param searchPicojoules one TCAM search
 * @param wordPicojoules one read of a 512-bit filter word
 */
public record EnergyModel(double searchPicojoules, double wordPicojoules) {
  private static final double PAPER_ENTRIES = 2_000;
  private static final double PAPER_FILTER_BITS = 32_000;

  /**
   * The paper's costs, for 2,000 entries and a 32 Kbit filter. It gives 234 pJ per search, and 13.4
   * pJ per miss with the filter. At its 5% false-positive rate the TCAM takes 11.7 pJ of that,
   * which leaves 1.7 pJ for eight words: seven segments and the predict buffer.
   */
  public static final EnergyModel PAPER = new EnergyModel(234, (13.4 - 0.05 * 234) / 8);

  /**
   * These costs, taken as those of the paper's sizes, at other sizes. A search charges every row,
   * so it grows with the entries; a read drives wires that grow with the root of the memory.
   */
  public EnergyModel scaledTo(int tcamEntries, long filterBits) {
    return new EnergyModel(
        searchPicojoules * tcamEntries / PAPER_ENTRIES,
        wordPicojoules * Math.sqrt(filterBits / PAPER_FILTER_BITS));
  }

  /** Picojoules that all the lookups would have cost with no filter. */
  public double withoutFilter(LookupCounts counts) {
    return counts.lookups() * searchPicojoules;
  }

  /** Picojoules that all the lookups cost. */
  public double withFilter(LookupCounts counts) {
    return counts.wordsRead() * wordPicojoules + counts.tcamSearches() * searchPicojoules;
  }

  /** Picojoules per miss (equation 19); 0 before the first miss. */
  public double perMiss(LookupCounts counts) {
    double total =
        counts.wordsReadByMisses() * wordPicojoules + counts.falsePositives() * searchPicojoules;
    return counts.misses() == 0 ? 0 : total / counts.misses();
  }

  /**
   * The share of packets that must miss before the filter saves more than its reads cost: infinite
   * if even a miss costs no less than without it, and NaN before the first miss.
   */
  public double breakEvenMissRate(LookupCounts counts) {
    if (counts.misses() == 0) {
      return Double.NaN;
    }
    double wordsPerHit =
        counts.hits() == 0
            ? (double) counts.wordsReadByMisses() / counts.misses()
            : (double) (counts.wordsRead() - counts.wordsReadByMisses()) / counts.hits();
    double lostPerHit = wordsPerHit * wordPicojoules;
    double savedPerMiss = searchPicojoules - perMiss(counts);
    boolean saves = counts.negatives() > 0 && savedPerMiss > 0;
    return saves ? lostPerHit / (lostPerHit + savedPerMiss) : Double.POSITIVE_INFINITY;
  }
}
