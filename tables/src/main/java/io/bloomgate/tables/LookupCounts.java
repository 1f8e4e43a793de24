package io.bloomgate.tables;

import java.util.Arrays;

/** A value for each {@link LookupCounter}. Each lookup is a hit, a negative or a false positive. */
public final class LookupCounts {
  public static final LookupCounts ZERO = new LookupCounts();

  private final long[] values;

  /** Takes the values in the counters' order. Those left out at the end are 0. */
  public LookupCounts(long... values) {
    this.values = Arrays.copyOf(values, LookupCounter.ALL.size());
  }

  public long get(LookupCounter counter) {
    return values[counter.index()];
  }

  public long hits() {
    return get(LookupCounter.HITS);
  }

  public long negatives() {
    return get(LookupCounter.NEGATIVES);
  }

  public long falsePositives() {
    return get(LookupCounter.FALSE_POSITIVES);
  }

  public long falseNegatives() {
    return get(LookupCounter.FALSE_NEGATIVES);
  }

  public long auditedNegatives() {
    return get(LookupCounter.AUDITED_NEGATIVES);
  }

  public long wordsRead() {
    return get(LookupCounter.WORDS_READ);
  }

  public long wordsReadByMisses() {
    return get(LookupCounter.WORDS_READ_BY_MISSES);
  }

  public long lookups() {
    return hits() + misses();
  }

  public long misses() {
    return negatives() + falsePositives();
  }

  /** Searches that the modelled TCAM made. The audit is no part of the model. */
  public long tcamSearches() {
    return hits() - falseNegatives() + falsePositives();
  }

  /** The share of misses that the filter passed; 0 before the first miss. */
  public double falsePositiveRate() {
    return misses() == 0 ? 0 : (double) falsePositives() / misses();
  }

  /** These counts, with one of them set. */
  public LookupCounts with(LookupCounter counter, long value) {
    LookupCounts result = new LookupCounts(values);
    result.values[counter.index()] = value;
    return result;
  }

  public LookupCounts plus(LookupCounts other) {
    return combine(other, 1);
  }

  public LookupCounts minus(LookupCounts other) {
    return combine(other, -1);
  }

  private LookupCounts combine(LookupCounts other, int sign) {
    LookupCounts result = new LookupCounts();
    Arrays.setAll(result.values, i -> values[i] + sign * other.values[i]);
    return result;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof LookupCounts counts && Arrays.equals(values, counts.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}
