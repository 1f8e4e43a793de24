package io.bloomgate.filters.internal.prefix;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.lookup.Answer;

/**
 * The off-chip hash table behind a filter. A bucket is one 512-bit word, so one access: 8 IPv4
 * entries or 3 of IPv6. A full bucket spills into the next, and the load is kept low enough that
 * few do. Entries never move, but for a rebuild beside the old slots, so readers need no lock.
 */
public final class BucketTable {
  private record Buckets(Slots slots, int count) {}

  private final int addressBits;
  private final int perBucket;
  private final double keysPerBucket;
  private final long seed;
  private volatile Buckets buckets;
  private int size;
  private int tombstones;

  public BucketTable(int addressBits, int expectedSize, long seed) {
    this.addressBits = addressBits;
    this.perBucket = Probe.WORD_BITS / Slots.entryBits(addressBits);
    this.keysPerBucket = addressBits == 32 ? 5.0 : 1.25;
    this.seed = Hashing.combine(seed, addressBits);
    this.buckets = sizedFor(expectedSize);
  }

  private Buckets sizedFor(int keys) {
    int count = (int) (keys / keysPerBucket) + 1;
    return new Buckets(new Slots(addressBits, Math.multiplyExact(count, perBucket)), count);
  }

  /** The value and the accesses, as an {@link Answer}. */
  public long search(long high, long low, int length) {
    Buckets current = buckets;
    Slots slots = current.slots;
    int bucket = home(current, high, low, length);
    for (int reads = 1; ; reads++) {
      int first = bucket * perBucket;
      for (int slot = first; slot < first + perBucket; slot++) {
        int value = slots.valueOf(slot, high, low, length);
        if (value != NONE || slots.isEmpty(slot)) {
          return reads * Cost.OFF_CHIP + Cost.found(value);
        }
      }
      bucket = bucket + 1 == current.count ? 0 : bucket + 1;
    }
  }

  public int get(long high, long low, int length) {
    return Answer.value(search(high, low, length));
  }

  /** Stores a 24-bit value, and returns the old one or none. */
  public int put(long high, long low, int length, int value) {
    int slot = slotOf(high, low, length);
    if (slot != NONE) {
      int old = buckets.slots.value(slot);
      buckets.slots.write(slot, high, low, length, value);
      return old;
    }
    // The load leaves empty slots, and every search ends at one.
    if (size + tombstones + 1 > buckets.count * keysPerBucket) {
      rebuild(size + size / 2 + 1);
    }
    tombstones -= insert(buckets, high, low, length, value) ? 1 : 0;
    size++;
    return NONE;
  }

  /** Removes a prefix, and returns its value or none. */
  public int remove(long high, long low, int length) {
    int slot = slotOf(high, low, length);
    if (slot == NONE) {
      return NONE;
    }
    int old = buckets.slots.value(slot);
    buckets.slots.bury(slot);
    tombstones++;
    size--;
    return old;
  }

  private int slotOf(long high, long low, int length) {
    Buckets current = buckets;
    int end = current.count * perBucket;
    int slot = home(current, high, low, length) * perBucket;
    while (!current.slots.isEmpty(slot)) {
      if (current.slots.valueOf(slot, high, low, length) != NONE) {
        return slot;
      }
      slot = slot + 1 == end ? 0 : slot + 1;
    }
    return NONE;
  }

  /** Stores a new prefix, and tells whether it took a tombstone's place. */
  private boolean insert(Buckets into, long high, long low, int length, int value) {
    int end = into.count * perBucket;
    int slot = home(into, high, low, length) * perBucket;
    while (into.slots.isInUse(slot)) {
      slot = slot + 1 == end ? 0 : slot + 1;
    }
    boolean reused = !into.slots.isEmpty(slot);
    into.slots.write(slot, high, low, length, value);
    return reused;
  }

  private int home(Buckets in, long high, long low, int length) {
    return Hashing.reduce(Prefixes.hash(seed, high, low, length), in.count);
  }

  private void rebuild(int keys) {
    Buckets fresh = sizedFor(keys);
    forEach((high, low, length, value) -> insert(fresh, high, low, length, value));
    tombstones = 0;
    buckets = fresh;
  }

  public void compact() {
    rebuild(size + size / 8);
  }

  public void forEach(Prefixes.Visitor visitor) {
    buckets.slots.forEach(visitor);
  }

  public int size() {
    return size;
  }

  public long bits() {
    return (long) buckets.count * Probe.WORD_BITS;
  }
}
