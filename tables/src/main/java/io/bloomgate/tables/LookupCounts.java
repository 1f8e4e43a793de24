package io.bloomgate.tables;

/**
 * What became of a table's lookups. Each is a hit, a negative or a false positive.
 *
 * @param hits packets that matched an entry other than the table-miss entry
 * @param negatives misses that the filter stopped
 * @param falsePositives misses that the filter passed
 * @param falseNegatives hits that the filter stopped, as found by the audit
 * @param auditedNegatives the filter's negatives that were checked against the TCAM
 * @param wordsRead filter words read by all lookups
 * @param wordsReadByMisses filter words read by negatives and false positives
 */
public record LookupCounts(
    long hits,
    long negatives,
    long falsePositives,
    long falseNegatives,
    long auditedNegatives,
    long wordsRead,
    long wordsReadByMisses) {
  public static final LookupCounts ZERO = new LookupCounts(0, 0, 0, 0, 0, 0, 0);

  public long lookups() {
    return hits + misses();
  }

  public long misses() {
    return negatives + falsePositives;
  }

  /** Searches that the modelled TCAM made. The audit is no part of the model. */
  public long tcamSearches() {
    return hits - falseNegatives + falsePositives;
  }

  /** The share of misses that the filter passed; 0 before the first miss. */
  public double falsePositiveRate() {
    return misses() == 0 ? 0 : (double) falsePositives / misses();
  }

  public LookupCounts plus(LookupCounts other) {
    return combine(other, 1);
  }

  public LookupCounts minus(LookupCounts other) {
    return combine(other, -1);
  }

  private LookupCounts combine(LookupCounts other, int sign) {
    return new LookupCounts(
        hits + sign * other.hits,
        negatives + sign * other.negatives,
        falsePositives + sign * other.falsePositives,
        falseNegatives + sign * other.falseNegatives,
        auditedNegatives + sign * other.auditedNegatives,
        wordsRead + sign * other.wordsRead,
        wordsReadByMisses + sign * other.wordsReadByMisses);
  }
}
