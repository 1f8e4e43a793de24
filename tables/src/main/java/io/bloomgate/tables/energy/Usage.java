package io.bloomgate.tables.energy;

import io.bloomgate.filters.Operations;

/**
 * What a table did, beside what an unbanked TCAM with the same entries and no filter would have
 * done. Nobody adds to these sums any more.
 *
 * @param byLookups the work of filter and TCAM for lookups
 * @param byUpdates their work for adds and removes
 * @param wordsRead filter memory read by lookups, in the paper's words of 512 bits
 * @param updates entries added and removed
 */
public record Usage(
    Operations byLookups,
    Operations byUpdates,
    Operations baselineLookups,
    Operations baselineUpdates,
    long lookups,
    long wordsRead,
    long updates) {
  public static final Usage NONE = ofLookups(new Operations(), new Operations(), 0, 0);

  /** Takes copies of the sums. */
  public static Usage ofLookups(Operations done, Operations baseline, long lookups, long words) {
    return new Usage(
        done.copy(), new Operations(), baseline.copy(), new Operations(), lookups, words, 0);
  }

  /** Takes copies of the sums. */
  public static Usage ofUpdates(Operations done, Operations baseline, long updates) {
    return new Usage(
        new Operations(), done.copy(), new Operations(), baseline.copy(), 0, 0, updates);
  }

  public Usage plus(Usage other) {
    return new Usage(
        byLookups.plus(other.byLookups),
        byUpdates.plus(other.byUpdates),
        baselineLookups.plus(other.baselineLookups),
        baselineUpdates.plus(other.baselineUpdates),
        lookups + other.lookups,
        wordsRead + other.wordsRead,
        updates + other.updates);
  }

  public Usage minus(Usage other) {
    return new Usage(
        byLookups.minus(other.byLookups),
        byUpdates.minus(other.byUpdates),
        baselineLookups.minus(other.baselineLookups),
        baselineUpdates.minus(other.baselineUpdates),
        lookups - other.lookups,
        wordsRead - other.wordsRead,
        updates - other.updates);
  }
}
