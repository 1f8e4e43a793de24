package io.bloomgate.filters.internal.vectored;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.bloom.VectorFilter;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.BucketTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Lengths;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;

/**
 * The vectored Bloom filter of {@link PublishedVectoredTable}, made safe. The filter proposes a
 * next hop, one of 64 lanes, and the hash table confirms it, so neither a false positive nor the
 * bits that an update left behind can misroute. Next hops past 64 share lanes. The vectors overlap,
 * so a popular next hop fills no lane. The filter is built anew once updates have half filled it.
 */
public final class VectoredTable extends AbstractPrefixTable implements RouteTable {
  private static final int LANES = 64;

  // Any of the 2^6 lanes can pass a miss, so 6 of these only make up for their number.
  private static final int HASHES = 15;

  private final long seed;
  private final BucketTable table;
  private final Lengths lengths;
  private volatile VectorFilter filter;
  private int room;

  public VectoredTable(LookupSettings settings) {
    super(settings);
    seed = Hashing.mix(settings.seed());
    table = new BucketTable(settings.addressBits(), settings.expectedSize(), settings.seed());
    lengths = new Lengths(settings.addressBits());
    rebuildFilter(settings.expectedSize());
  }

  @Override
  public long search(long high, long low) {
    VectorFilter current = filter;
    long result = 0;
    for (int length : lengths.longestFirst()) {
      long prefixHigh = Prefixes.high(high, length);
      long prefixLow = Prefixes.low(low, length);
      long lanes = current.query(Prefixes.hash(seed, prefixHigh, prefixLow, length), 0, LANES);
      result += Cost.QUERY + HASHES * Cost.ON_CHIP;
      if (lanes != 0) {
        result |= Long.bitCount(lanes) > 1 ? Cost.UNDECIDED : 0;
        result += table.search(prefixHigh, prefixLow, length);
        if (Cost.isPositive(result)) {
          break;
        }
      }
    }
    return result;
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int old = table.put(high, low, length, value);
    if (old != value && room-- == 0) {
      rebuildFilter(table.size());
    } else if (old != value) {
      program(filter, high, low, length, value);
    }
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

  private void program(VectorFilter into, long high, long low, int length, int value) {
    into.add(Prefixes.hash(seed, high, low, length), value % LANES);
  }

  private void rebuildFilter(int keys) {
    VectorFilter fresh = VectorFilter.overlapping(Prefixes.withRoom(keys), LANES, HASHES);
    table.forEach((high, low, length, value) -> program(fresh, high, low, length, value));
    room = Prefixes.withRoom(keys) - table.size();
    filter = fresh;
  }

  @Override
  public void compact() {
    table.compact();
    rebuildFilter(table.size());
  }

  @Override
  public Footprint footprint() {
    return new Footprint(filter.bits() + lengths.bits(), table.bits(), 0);
  }
}
