package io.bloomgate.filters.internal.prefix;

import io.bloomgate.filters.internal.Hashing;

/** Arithmetic on prefixes of up to 128 bits, held first bit first in two words. */
public final class Prefixes {
  /** Receives a table's prefixes. */
  public interface Visitor {
    void visit(long high, long low, int length, int value);
  }

  private Prefixes() {}

  /** The upper word, cut to a length. */
  public static long high(long high, int length) {
    return length >= 64 ? high : high & ~(-1L >>> length);
  }

  /** The lower word, cut to a length. */
  public static long low(long low, int length) {
    return length <= 64 ? 0 : low & (-1L << (128 - length));
  }

  /** The bit at an index from 0 to 127. */
  public static int bit(long high, long low, int index) {
    return (int) ((index < 64 ? high : low) >>> (63 - index % 64)) & 1;
  }

  /** The bits from an offset on, as a number. Bits past the 128th are 0. */
  public static int bits(long high, long low, int offset, int count) {
    long window =
        offset >= 64 ? low << (offset - 64) : high << offset | low >>> 1 >>> (63 - offset);
    return (int) (window >>> (64 - count));
  }

  /** How many leading bits two addresses share. */
  public static int sharedBits(long high, long low, long otherHigh, long otherLow) {
    return high != otherHigh
        ? Long.numberOfLeadingZeros(high ^ otherHigh)
        : 64 + Long.numberOfLeadingZeros(low ^ otherLow);
  }

  public static long hash(long seed, long high, long low, int length) {
    long hash = Hashing.mix((high ^ seed) + (length + 1) * Hashing.GOLDEN);
    return low == 0 ? hash : Hashing.combine(hash, low);
  }

  /** The next of a key's hashes. Only the upper bits are good. */
  public static long nextHash(long hash) {
    return hash * 0xd1342543de82ef95L + Hashing.GOLDEN;
  }

  /** What to size a structure for when it holds this many keys, so that rebuilds stay rare. */
  public static int withRoom(int keys) {
    return Math.addExact(keys, keys / 4 + 8);
  }

  /** The bits needed to tell this many things apart. */
  public static int indexBits(int count) {
    return Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(count - 1));
  }
}
