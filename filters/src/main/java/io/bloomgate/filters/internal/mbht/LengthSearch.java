package io.bloomgate.filters.internal.mbht;

import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Lengths;
import io.bloomgate.filters.lookup.ExactTable;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;

/** Makes a route table of an exact one, by trying each length in use from the longest. */
public final class LengthSearch extends AbstractPrefixTable implements RouteTable {
  private final ExactTable table;
  private final Lengths lengths;

  public LengthSearch(LookupSettings settings, ExactTable empty) {
    super(settings);
    table = empty;
    lengths = new Lengths(settings.addressBits());
  }

  @Override
  public long search(long high, long low) {
    long result = 0;
    for (int length : lengths.longestFirst()) {
      result += table.search(high, low, length);
      if (Cost.isPositive(result)) {
        break;
      }
    }
    return result;
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int old = table.put(high, low, length, value);
    if (old == NONE) {
      lengths.add(length);
    }
    return old;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    int old = table.remove(high, low, length);
    if (old != NONE) {
      lengths.remove(length);
    }
    return old;
  }

  @Override
  public void compact() {
    table.compact();
  }

  @Override
  public Footprint footprint() {
    return table.footprint().plus(new Footprint(lengths.bits(), 0, 0));
  }
}
