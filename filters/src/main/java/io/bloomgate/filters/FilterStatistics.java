package io.bloomgate.filters;

/**
 * A filter's state at one moment.
 *
 * @param bits all the memory that would sit on the chip
 * @param shadowBytes state that only updates use, beyond the rules themselves
 * @param rules the rules held
 * @param widenedRules rules held less exactly than they were given, which makes the filter pass
 *     more
 * @param fill the share of the memory's cells in use, from 0 to 1
 * @param rotations segments replaced, or rebuilds
 * @param predictedFalsePositiveRate what the filter's own model expects in this state
 * @param saturated see {@link FilterSettings#isSaturatedBy}, or it cannot hold its rules' masks; it
 *     stays correct
 */
public record FilterStatistics(
    long bits,
    long shadowBytes,
    int rules,
    int widenedRules,
    double fill,
    long rotations,
    double predictedFalsePositiveRate,
    boolean saturated) {}
