package io.bloomgate.tables;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.tables.engine.Engines;

/**
 * How a table looks packets up.
 *
 * @param filter the filter that is asked first
 * @param engine what searches the entries, one of {@link Engines#names()}
 */
public record TableSettings(FilterSettings filter, String engine) {
  /** The TCAM of the paper, and of a switch that is given no other. */
  public static final int DEFAULT_CAPACITY = 2_000;

  /** The filter that a switch runs unless it is told otherwise. */
  public static final String DEFAULT_FILTER = SteerFilter.NAME;

  /** For exact matches, such as a switch's hosts: no filter, and no TCAM. */
  public static final TableSettings HASH_TABLE =
      new TableSettings(new FilterSettings("none", 0, 1, 0), Engines.HASH);

  boolean isHashTable() {
    return engine.equals(Engines.HASH);
  }

  public static TableSettings tcamBehind(FilterSettings filter) {
    return new TableSettings(filter, Engines.TCAM);
  }
}
