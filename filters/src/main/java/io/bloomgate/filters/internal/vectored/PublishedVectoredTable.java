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
 * Byun, Li and Lim, "Vectored-Bloom Filter for IP Address Lookup", as published, for measuring
 * only. A vector has a bit for each port. A query that leaves one bit set is the answer, with no
 * off-chip access and no check; only one that leaves several reads the hash table.
 *
 * <p>So a false positive misroutes, and a withdrawn prefix, whose bits cannot be cleared, goes on
 * answering. The paper has 8 ports; here the vectors widen up to 64, at the same memory.
 */
public final class PublishedVectoredTable extends AbstractPrefixTable implements RouteTable {
  /** The most next hops that it can tell apart. */
  public static final int MAX_PORTS = 64;

  private static final int PAPER_PORTS = 8;

  private record Vectors(VectorFilter filter, int ports, int capacity) {}

  private final int alpha;
  private final long seed;
  private final BucketTable table;
  private final Lengths lengths;
  private volatile Vectors vectors;

  /** A table with {@code alpha} bytes for each prefix, their number rounded up to a power of 2. */
  public PublishedVectoredTable(LookupSettings settings, int alpha) {
    super(settings);
    this.alpha = alpha;
    seed = Hashing.mix(settings.seed());
    table = new BucketTable(settings.addressBits(), settings.expectedSize(), settings.seed());
    lengths = new Lengths(settings.addressBits());
    rebuildFilter(settings.expectedSize(), PAPER_PORTS);
  }

  /** Whether a search met a vector that named several ports: the paper's "indeterminable". */
  public static boolean wasUndecided(long answer) {
    return (answer & Cost.UNDECIDED) != 0;
  }

  @Override
  public long search(long high, long low) {
    Vectors current = vectors;
    long result = 0;
    for (int length : lengths.longestFirst()) {
      long prefixHigh = Prefixes.high(high, length);
      long prefixLow = Prefixes.low(low, length);
      long hash = Prefixes.hash(seed, prefixHigh, prefixLow, length);
      long ports = current.filter.query(hash, 0, current.ports);
      result += Cost.QUERY + current.filter.hashes() * Cost.ON_CHIP;
      if (Long.bitCount(ports) == 1) {
        result += Cost.found(Long.numberOfTrailingZeros(ports));
      } else if (ports != 0) {
        result = (result | Cost.UNDECIDED) + table.search(prefixHigh, prefixLow, length);
      }
      if (Cost.isPositive(result)) {
        break;
      }
    }
    return result;
  }

  @Override
  protected int announce(long high, long low, int length, int port) {
    if (port >= MAX_PORTS) {
      throw new IllegalArgumentException("vbf-paper takes at most " + MAX_PORTS + " next hops");
    }
    int old = table.put(high, low, length, port);
    if (port >= vectors.ports || table.size() > vectors.capacity) {
      rebuildFilter(
          Math.max(table.size(), vectors.capacity),
          Math.max(vectors.ports, 2 * Integer.highestOneBit(port)));
    } else {
      vectors.filter.add(Prefixes.hash(seed, high, low, length), port);
    }
    if (old == NONE) {
      lengths.add(length);
    }
    return old;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    return table.remove(high, low, length);
  }

  private void rebuildFilter(int keys, int ports) {
    int capacity = 1 << Prefixes.indexBits(Math.max(keys, MAX_PORTS));
    long bits = (long) alpha * capacity * PAPER_PORTS;
    int hashes = (int) Math.round(alpha * PAPER_PORTS * Math.log(2));
    VectorFilter fresh = VectorFilter.aligned(bits / ports, ports, hashes);
    table.forEach(
        (high, low, length, port) -> fresh.add(Prefixes.hash(seed, high, low, length), port));
    vectors = new Vectors(fresh, ports, capacity);
  }

  public int hashes() {
    return vectors.filter.hashes();
  }

  @Override
  public void compact() {
    table.compact();
    rebuildFilter(table.size(), vectors.ports);
  }

  @Override
  public Footprint footprint() {
    return new Footprint(vectors.filter.bits() + lengths.bits(), table.bits(), 0);
  }
}
