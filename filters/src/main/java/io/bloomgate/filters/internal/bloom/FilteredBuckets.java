package io.bloomgate.filters.internal.bloom;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import io.bloomgate.filters.internal.prefix.BucketTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;

/** An off-chip hash table, and an on-chip filter of its keys that is rebuilt when it is spent. */
public final class FilteredBuckets {
  private final KeyFilter.Maker maker;
  private final BucketTable table;
  private volatile KeyFilter filter;

  public FilteredBuckets(LookupSettings settings, int expectedSize, KeyFilter.Maker maker) {
    this.maker = maker;
    this.table = new BucketTable(settings.addressBits(), expectedSize, settings.seed());
    this.filter = maker.sizedFor(expectedSize);
  }

  /** The filter's verdict and cost. */
  public long probe(long high, long low, int length) {
    return filter.probe(high, low, length);
  }

  /** The table's value and cost, whatever the filter says. */
  public long read(long high, long low, int length) {
    return table.search(high, low, length);
  }

  /** Asks the filter, and then the table if the filter passes the key. */
  public long search(long high, long low, int length) {
    long probe = probe(high, low, length);
    return Cost.isPositive(probe) ? Cost.of(probe) + read(high, low, length) : probe;
  }

  public int get(long high, long low, int length) {
    return table.get(high, low, length);
  }

  /** Stores a value, and returns the old one or none. */
  public int put(long high, long low, int length, int value) {
    int old = table.put(high, low, length, value);
    if (old == NONE && filter.isSpent()) {
      rebuildFilter();
    } else if (old == NONE) {
      filter.add(high, low, length);
    }
    return old;
  }

  /** Removes a prefix, and returns its value or none. */
  public int remove(long high, long low, int length) {
    int old = table.remove(high, low, length);
    if (old != NONE) {
      filter.remove(high, low, length);
    }
    return old;
  }

  private void rebuildFilter() {
    KeyFilter fresh = maker.sizedFor(table.size());
    table.forEach((high, low, length, value) -> fresh.add(high, low, length));
    filter = fresh;
  }

  public void compact() {
    table.compact();
    rebuildFilter();
  }

  public void forEach(Prefixes.Visitor visitor) {
    table.forEach(visitor);
  }

  public int size() {
    return table.size();
  }

  public Footprint footprint() {
    return new Footprint(filter.bits(), table.bits(), filter.shadowBytes());
  }
}
