package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;

/**
 * The prefix-predict buffer: for each lead, a row with a bit per prefix length. The families' rows
 * lie over the same memory, so a table of one family has all of it; a register per family of the
 * lengths in use keeps the other's bits from adding many candidates. Bits are only ever set.
 */
public final class PredictBuffer {
  /** A row of 25 lengths for each first byte of an IPv4 address. */
  public static final int FULL_BITS = 256 * 25;

  /** Room for one IPv6 row. */
  private static final int LEAST_BITS = 128;

  private static final int LONGS_PER_ROW = 2;

  private final AddressFamily[] families;
  private final int tableBits;
  private final int[] rows;
  private final long[] table;
  private final long[] lengthsInUse;

  /** An empty buffer for a filter of this many bits: the paper's, or a fifth if that is less. */
  public static PredictBuffer within(long filterBits, AddressFamily[] families) {
    return new PredictBuffer(Math.clamp(filterBits / 5, LEAST_BITS, FULL_BITS), families);
  }

  private PredictBuffer(int tableBits, AddressFamily[] families) {
    this.families = families;
    this.tableBits = tableBits;
    rows = new int[families.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = tableBits / families[i].lengths();
    }
    table = new long[tableBits / Long.SIZE + 1 + LONGS_PER_ROW];
    lengthsInUse = new long[families.length * LONGS_PER_ROW];
  }

  public PredictBuffer emptied() {
    return new PredictBuffer(tableBits, families);
  }

  public long bits() {
    long bits = tableBits;
    for (AddressFamily family : families) {
      bits += family.lengths();
    }
    return bits;
  }

  /** Where the row of a lead starts. */
  public int row(int family, int lead) {
    boolean rowEach = rows[family] >> families[family].leadBits() > 0;
    int row = rowEach ? lead : Hashing.reduce(lead * Hashing.GOLDEN, rows[family]);
    return row * families[family].lengths();
  }

  public void set(int family, int row, int length) {
    int column = length - families[family].leadBits();
    table[(row + column) >>> 6] |= 1L << (row + column);
    lengthsInUse[family * LONGS_PER_ROW + (column >>> 6)] |= 1L << column;
  }

  /** The least length from this one up that a row names, or -1: Algorithm 5's loop. */
  public int nextLength(int family, int row, int from) {
    int leadBits = families[family].leadBits();
    int column = from - leadBits;
    for (int part = column >>> 6; part < LONGS_PER_ROW; part++) {
      long named = columns(family, row, part) & (part == column >>> 6 ? -1L << column : -1L);
      if (named != 0) {
        return leadBits + part * Long.SIZE + Long.numberOfTrailingZeros(named);
      }
    }
    return -1;
  }

  /** How many lengths a row names: the paper's Wn. */
  public int candidates(int family, int row) {
    return Long.bitCount(columns(family, row, 0)) + Long.bitCount(columns(family, row, 1));
  }

  private long columns(int family, int row, int part) {
    int word = (row >>> 6) + part;
    long bits = table[word] >>> row | table[word + 1] << 1 << ~row;
    return bits & lengthsInUse[family * LONGS_PER_ROW + part];
  }

  /** The mean of {@link #candidates} over the rows that name any length. */
  public double meanCandidates() {
    long sum = 0;
    int used = 0;
    for (int family = 0; family < rows.length; family++) {
      for (int row = 0; row < rows[family]; row++) {
        int candidates = candidates(family, row * families[family].lengths());
        sum += candidates;
        used += Integer.signum(candidates);
      }
    }
    return used == 0 ? 0 : (double) sum / used;
  }

  /** Algorithm 5 and the one-access query: whether the segments hold any candidate of a key. */
  int probe(int family, long seed, long[] key, Segments segments) {
    AddressFamily addresses = families[family];
    int row = row(family, addresses.lead(key));
    int length = nextLength(family, row, addresses.leadBits());
    if (length < 0) {
      return Probe.of(false, 1);
    }
    long anchor = addresses.anchor(seed, key);
    while (length >= 0 && !segments.contains(anchor, addresses.codeword(seed, key, length))) {
      length = nextLength(family, row, length + 1);
    }
    return Probe.of(length >= 0, 1 + segments.count());
  }

  public long digest(long hash) {
    return Hashing.hash(Hashing.hash(hash, table), lengthsInUse);
  }
}
