package io.bloomgate.tables;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.rules.Keys;
import io.bloomgate.tables.classify.Entry;
import java.util.stream.LongStream;

/**
 * One thread's memory of recent lookups: each whole key with its winner, and its route through the
 * filter. It saves the software's time, and is no part of the modelled chip, which is charged the
 * route again for every packet.
 *
 * <p>A lookup is kept with the table's version, so any change to the table empties the cache.
 */
final class FlowCache<E extends Entry> {
  static final int ABSENT = -1;

  private static final int SLOTS = 4_096;

  /** One miss in 2^this is kept, so that flows of a few packets do not push out the busy ones. */
  private static final int ADMISSION_BITS = 5;

  // A slot has the key, and then these.
  private static final int VERSION = Keys.WORDS;
  private static final int ROUTE = VERSION + 1;
  private static final int SLOT_WORDS = ROUTE + 1;

  private static final long[] FACTORS =
      LongStream.rangeClosed(1, Keys.WORDS).map(word -> Hashing.mix(word) | 1).toArray();

  /** Small enough to stay near the processor, and all that a miss reads. */
  private final int[] tags = new int[SLOTS];

  private final long[] slots = new long[SLOTS * SLOT_WORDS];
  private final Entry[] winners = new Entry[SLOTS];
  private long chance;

  /** The slot of a key that was looked up under this version, or {@link #ABSENT}. */
  int find(long[] key, long version) {
    int tag = tagOf(key, version);
    int slot = tag & (SLOTS - 1);
    if (tags[slot] != tag) {
      slot ^= 1;
    }
    if (tags[slot] != tag) {
      return ABSENT;
    }
    int at = slot * SLOT_WORDS;
    long differing = slots[at + VERSION] ^ version;
    for (int word = 0; word < Keys.WORDS; word++) {
      differing |= slots[at + word] ^ key[word];
    }
    return differing == 0 ? slot : ABSENT;
  }

  /** Null if the key matched no entry. */
  @SuppressWarnings("unchecked") // Only offer puts entries in.
  E winner(int slot) {
    return (E) winners[slot];
  }

  long route(int slot) {
    return slots[slot * SLOT_WORDS + ROUTE];
  }

  void offer(long[] key, long version, E winner, long route) {
    long drawn = Hashing.mix(++chance);
    if (drawn >>> (Long.SIZE - ADMISSION_BITS) != 0) {
      return;
    }
    int tag = tagOf(key, version);
    int slot = (tag ^ ((int) drawn & 1)) & (SLOTS - 1);
    if (slots[slot * SLOT_WORDS + VERSION] == version && tags[slot] != tag) {
      slot ^= 1;
    }
    int at = slot * SLOT_WORDS;
    System.arraycopy(key, 0, slots, at, Keys.WORDS);
    slots[at + VERSION] = version;
    slots[at + ROUTE] = route;
    winners[slot] = winner;
    tags[slot] = tag;
  }

  private static int tagOf(long[] key, long version) {
    long sum = version;
    for (int word = 0; word < Keys.WORDS; word++) {
      sum += key[word] * FACTORS[word];
    }
    return (int) Hashing.mix(sum);
  }
}
