package io.bloomgate.filters.internal.wto;

import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;

/**
 * Dharmapurikar, Krishnamurthy and Taylor, "Longest Prefix Matching using Bloom Filters": a filter
 * for each length says which hash tables are worth reading. It is also tuple space search over one
 * field, where a tuple is a length.
 */
public final class ParallelBloomTable extends AbstractPrefixTable implements RouteTable {
  private final Levels levels;

  public ParallelBloomTable(LookupSettings settings, KeyFilter.Maker filters) {
    super(settings);
    levels = new Levels(settings, filters);
  }

  @Override
  public long search(long high, long low) {
    return levels.search(high, low);
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    return levels.put(high, low, length, value);
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    return levels.remove(high, low, length);
  }

  @Override
  public void compact() {
    levels.compact();
  }

  @Override
  public Footprint footprint() {
    return levels.footprint();
  }
}
