package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.ExactTable;
import io.bloomgate.filters.lookup.ExactTables;
import io.bloomgate.filters.lookup.LookupSettings;
import java.util.LinkedHashMap;
import java.util.Map;

/** The three hash tables of Yu and Mahapatra, at about the same on-chip memory. */
public final class UrlTables {
  /** The rivals' filters pass one miss in 2 to the power of this, as in the paper's Table III. */
  public static final int RIVALS_PRECISION = 10;

  private UrlTables() {}

  /**
   * The precision at which an MBHT is about as large as the legacy table: that has a bit of pointer
   * for each bit of an address, and the MBHT two filters for each digit.
   */
  public static int equalMemoryPrecision(int base) {
    return Math.min(64, RIVALS_PRECISION * Integer.numberOfTrailingZeros(base) / 2);
  }

  /** Empty tables by name, the MBHT first. */
  static Map<String, ExactTable> create(
      LookupSettings settings, int base, int precision, boolean withRivals) {
    Map<String, ExactTable> tables = new LinkedHashMap<>();
    tables.put("mbht", ExactTables.multiPredicate(settings, base, precision));
    if (withRivals) {
      tables.put("lht", ExactTables.legacy(settings, RIVALS_PRECISION));
      tables.put("fht", ExactTables.fast(settings, RIVALS_PRECISION));
    }
    return tables;
  }
}
