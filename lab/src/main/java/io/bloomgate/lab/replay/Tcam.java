package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.FrontEnd;
import java.util.List;

/** The table behind the filters of a replay. They share it, and hear of its changes. */
public sealed interface Tcam permits WholeTable, CachedTable {
  /**
   * What a miss did to the table.
   *
   * @param evicted the entries that left first
   * @param added the entry that came, or null
   */
  record Change(List<Pattern> evicted, Pattern added) {
    public static final Change NONE = new Change(List.of(), null);

    public void applyTo(Filter filter) {
      evicted.forEach(filter::remove);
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

  /** Their priorities, in the same order. */
  int[] firstPriorities();

  /** The rows of a bank, behind a filter that names banks. */
  int bankRows();

  /** Takes one packet, and tells whether some entry matches it. */
  boolean hits(long[] key);

  /** The priority of the entry that takes a packet which hits. Any thread may ask. */
  int winningPriority(long[] key);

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
  default FrontEnd newFrontEnd(FilterSettings settings) {
    FrontEnd front = new FrontEnd(settings, capacity(), bankRows());
    front.load(firstEntries(), firstPriorities());
    return front;
  }
}
