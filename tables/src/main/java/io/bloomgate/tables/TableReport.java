package io.bloomgate.tables;

import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.tables.energy.Energy;
import java.util.Map;

/**
 * A table's state at one moment.
 *
 * @param tableId the table's number in its switch
 * @param capacity the entries that the TCAM can hold
 * @param occupancy the entries that it holds; the table-miss entry is not one of them
 * @param settings the filter and the engine
 * @param filter the filter's own figures
 * @param counts lookups since the settings last changed
 * @param engineCounters the engine's own figures
 * @param filterDigest a hash of the filter's state
 * @param entryDigest a hash of every entry, in whatever order they came
 * @param filterVersion the version of the filter's design, within which digests can be compared
 * @param tcamRows the rows that the entries take, spare ones included
 * @param energy of lookups and updates since the settings last changed, at the switch's prices
 * @param banking the rows of a bank, and the controller's tree
 */
public record TableReport(
    int tableId,
    int capacity,
    int occupancy,
    TableSettings settings,
    FilterStatistics filter,
    LookupCounts counts,
    Map<String, Long> engineCounters,
    long filterDigest,
    long entryDigest,
    int filterVersion,
    int tcamRows,
    Energy energy,
    Banking banking) {

  public TableReport withEngineCounters(Map<String, Long> counters) {
    return new TableReport(
        tableId,
        capacity,
        occupancy,
        settings,
        filter,
        counts,
        counters,
        filterDigest,
        entryDigest,
        filterVersion,
        tcamRows,
        energy,
        banking);
  }
}
