package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import java.util.List;

/** The table behind the filters of a replay. All of them share it, and hear of its changes. */
public sealed interface Tcam permits WholeTable, CachedTable {
  /**
   * What a miss did to the table.
   *
   * @param evicted the entry that left first, or null
   * @param added the entry that came, or null
   */
  record Change(Pattern evicted, Pattern added) {
    public static final Change NONE = new Change(null, null);

    public void applyTo(Filter filter) {
      if (evicted != null) {
        filter.remove(evicted);
      }
      if (added != null) {
        filter.add(added);
      }
    }
  }

  /** The entries that it has room for. */
  int capacity();

  /** The number by which bits per rule are multiplied. */
  int countedRules();

  /** The entries that it starts with. */
  List<Pattern> firstEntries();

  boolean hits(long[] key);

  /** Does what follows a miss. */
  Change missed(long[] key);

  /**
   * Settings for a filter of this table.
   *
   * @throws InputException if no filter can be that large
   */
  default FilterSettings settings(String name, double bitsPerRule, long seed) {
    long bits = Math.round(bitsPerRule * countedRules());
    if (bits > FilterSettings.MAX_BITS) {
      throw new InputException(
          "a filter has at most %d bits, which is %d for each of %d rules"
              .formatted(
                  FilterSettings.MAX_BITS,
                  FilterSettings.MAX_BITS / countedRules(),
                  countedRules()));
    }
    return new FilterSettings(name, bits, capacity(), seed);
  }

  /** A filter that holds the first entries. */
  default Filter newFilter(FilterSettings settings) {
    Filter filter = Filters.create(settings, Keys.LAYOUT);
    filter.addAll(firstEntries());
    return filter;
  }
}
