package io.bloomgate.filters.internal.bloom;

import io.bloomgate.filters.internal.prefix.Prefixes;

/**
 * A Bloom filter that forgets, by a 4-bit counter beside each bit. A counter that reaches 15 stays
 * there, so an overflow costs false positives and never a key.
 */
public final class CountingBits implements KeyFilter {
  private static final int STUCK = 15;

  private final BloomBits bits;
  private final byte[] counters;
  private int room;

  public CountingBits(int keys, int hashes, long seed) {
    room = Prefixes.withRoom(keys);
    bits = BloomBits.holding(room, hashes, seed);
    counters = new byte[(int) (bits.bits() / 2 + 1)];
  }

  @Override
  public void add(long high, long low, int length) {
    count(high, low, length, 1);
  }

  @Override
  public void remove(long high, long low, int length) {
    count(high, low, length, -1);
  }

  private void count(long high, long low, int length, int step) {
    long hash = bits.firstHash(high, low, length);
    for (int i = 0; i < bits.hashes(); i++, hash = Prefixes.nextHash(hash)) {
      int index = bits.indexOf(hash);
      int shift = index % 2 * 4;
      int count = counters[index / 2] >> shift & STUCK;
      if (count != STUCK) {
        counters[index / 2] = (byte) (counters[index / 2] + (step << shift));
        if (count + step == 0) {
          bits.clear(index);
        } else {
          bits.set(index);
        }
      }
    }
    room -= step;
  }

  @Override
  public long probe(long high, long low, int length) {
    return bits.probe(high, low, length);
  }

  @Override
  public boolean isSpent() {
    return room <= 0;
  }

  @Override
  public long bits() {
    return bits.bits();
  }

  @Override
  public long shadowBytes() {
    return counters.length;
  }
}
