package io.bloomgate.filters.internal.mbht;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.internal.prefix.Slots;
import io.bloomgate.filters.lookup.ExactTable;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;

/**
 * The MBHT's two rivals, which keep a pointer for each bucket on the chip and chains off it. In the
 * legacy table a key is in one chain. In the fast table (Song et al., "Fast Hash Table Lookup using
 * Extended Bloom Filter") it is in several, each bucket has a counter, and a search reads the
 * shortest of the key's chains.
 */
public final class ChainedHashTable extends AbstractPrefixTable implements ExactTable {
  private static final int COUNTER_BITS = 4;
  private static final int MAX_PRECISION = 32;

  /** What readers use. Slots are handed out once, and the next rebuild drops the dead ones. */
  private record Storage(Slots slots, SharedChains chains) {}

  private final int hashes;
  private final int precision;
  private final long seed;
  private volatile Storage storage;
  private int usedSlots;

  private ChainedHashTable(LookupSettings settings, int hashes, int precision) {
    super(settings);
    if (precision < 1 || precision > MAX_PRECISION) {
      throw new IllegalArgumentException(
          "the precision is 1 to " + MAX_PRECISION + ", not " + precision);
    }
    this.hashes = hashes;
    this.precision = precision;
    this.seed = Hashing.mix(settings.seed());
    rebuild(Math.max(settings.expectedSize(), 2));
  }

  public static ChainedHashTable legacy(LookupSettings settings, int precision) {
    return new ChainedHashTable(settings, 1, precision);
  }

  public static ChainedHashTable fast(LookupSettings settings, int precision) {
    return new ChainedHashTable(settings, precision, precision);
  }

  @Override
  public long search(long high, long low, int length) {
    Storage current = storage;
    long keyHigh = Prefixes.high(high, length);
    long keyLow = Prefixes.low(low, length);
    long chain = shortestChain(current.chains, keyHigh, keyLow, length);
    long result = Cost.QUERY + hashes * Cost.ON_CHIP;
    int node = SharedChains.head(chain);
    for (int left = SharedChains.length(chain); left > 0 && !Cost.isPositive(result); left--) {
      int value = current.slots.valueOf(current.chains.slot(node), keyHigh, keyLow, length);
      result += Cost.OFF_CHIP + Cost.found(value);
      node = current.chains.next(node);
    }
    return result;
  }

  private long shortestChain(SharedChains chains, long high, long low, int length) {
    long hash = Prefixes.hash(seed, high, low, length);
    long shortest = chains.chain(hash);
    for (int i = 1; i < hashes && SharedChains.length(shortest) > 0; i++) {
      hash = Prefixes.nextHash(hash);
      long chain = chains.chain(hash);
      shortest = SharedChains.length(chain) < SharedChains.length(shortest) ? chain : shortest;
    }
    return shortest;
  }

  private int slotOf(long high, long low, int length) {
    SharedChains chains = storage.chains;
    long chain = shortestChain(chains, high, low, length);
    int node = SharedChains.head(chain);
    for (int left = SharedChains.length(chain); left > 0; left--, node = chains.next(node)) {
      if (storage.slots.valueOf(chains.slot(node), high, low, length) != NONE) {
        return chains.slot(node);
      }
    }
    return NONE;
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int slot = slotOf(high, low, length);
    if (slot != NONE) {
      int old = storage.slots.value(slot);
      storage.slots.write(slot, high, low, length, value);
      return old;
    }
    if (usedSlots == storage.slots.count()) {
      rebuild(Prefixes.withRoom(size()));
    }
    insert(storage, high, low, length, value);
    return NONE;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    int slot = slotOf(high, low, length);
    if (slot == NONE) {
      return NONE;
    }
    int old = storage.slots.value(slot);
    storage.slots.clear(slot);
    storage.chains.remove(Prefixes.hash(seed, high, low, length), hashes, slot);
    return old;
  }

  private void insert(Storage into, long high, long low, int length, int value) {
    into.slots.write(usedSlots, high, low, length, value);
    into.chains.add(Prefixes.hash(seed, high, low, length), hashes, usedSlots++);
  }

  private void rebuild(int capacity) {
    int buckets = Math.toIntExact(BloomBits.bitsFor(capacity, precision));
    Storage fresh =
        new Storage(new Slots(settings.addressBits(), capacity), new SharedChains(buckets));
    usedSlots = 0;
    if (storage != null) {
      storage.slots.forEach((high, low, length, value) -> insert(fresh, high, low, length, value));
    }
    storage = fresh;
  }

  /** The copies of keys in off-chip memory: in hardware, each node of a chain holds its key. */
  public int storedKeys() {
    return storage.chains.nodes();
  }

  @Override
  public void compact() {
    if (usedSlots != size() || storage.slots.count() > Prefixes.withRoom(size())) {
      rebuild(Prefixes.withRoom(size()));
    }
  }

  @Override
  public Footprint footprint() {
    int pointerBits = Prefixes.indexBits(storage.slots.count());

    long nodeBits = (long) pointerBits + Slots.entryBits(settings.addressBits());
    return new Footprint(
        onChipBits(storage.slots.count(), hashes, precision), storedKeys() * nodeBits, 0);
  }

  /** The pointers and counters of a table with this many slots. The legacy one has one hash. */
  public static long onChipBits(int capacity, int hashes, int precision) {
    return BloomBits.bitsFor(capacity, precision)
        * (Prefixes.indexBits(capacity) + (hashes > 1 ? COUNTER_BITS : 0));
  }
}
