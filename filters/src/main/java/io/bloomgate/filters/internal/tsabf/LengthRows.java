package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The predict buffer as a memory of 25-bit words: for each lead, a row with a bit per prefix
 * length. An IPv4 row is one word and an IPv6 row five. The families' rows lie over the same words,
 * so a table of one family has them all; a register per family of the lengths in use keeps the
 * other's bits from adding many candidates. Bits are only ever set.
 */
public final class LengthRows {
  public static final int WORD_BITS = 25;

  /** 2^16 over the golden ratio, which spreads neighbouring leads over the rows. */
  public static final int SPREAD = 40_503;

  private static final int MOST_WORDS = 256;
  private static final int WORDS_OF_LONGEST_ROW = 5;

  private final AddressFamily[] families;
  private final long[] words;

  /** By family, then by word of a row. */
  private final long[] inUse;

  /** An empty buffer for a filter of this many bits: the paper's, or a fifth if that is less. */
  static LengthRows within(long filterBits, AddressFamily[] families) {
    return new LengthRows(
        Math.clamp(filterBits / 5 / WORD_BITS, WORDS_OF_LONGEST_ROW, MOST_WORDS), families);
  }

  private LengthRows(int depth, AddressFamily[] families) {
    this.families = families;
    words = new long[depth];
    inUse = new long[families.length * WORDS_OF_LONGEST_ROW];
  }

  /** An empty buffer that also takes these spare bits, as far as it has a use for them. */
  LengthRows grownBy(long bits) {
    return new LengthRows((int) Math.min(MOST_WORDS, words.length + bits / WORD_BITS), families);
  }

  LengthRows emptied() {
    return new LengthRows(words.length, families);
  }

  public static int wordsPerRow(AddressFamily family) {
    return Math.ceilDiv(family.lengths(), WORD_BITS);
  }

  /** The first word of a lead's row. */
  int row(int family, int lead) {
    int stride = wordsPerRow(families[family]);
    int rows = words.length / stride;
    return stride * (sharesRows(family) ? (((lead * SPREAD) & 0xffff) * rows) >>> 16 : lead);
  }

  boolean sharesRows(int family) {
    return words.length / wordsPerRow(families[family]) < (1 << families[family].leadBits());
  }

  /** Tells whether that changed the memory. */
  boolean set(int family, int row, int length) {
    int column = length - families[family].leadBits();
    long bit = 1L << (column % WORD_BITS);
    long before = words[row + column / WORD_BITS];
    words[row + column / WORD_BITS] |= bit;
    inUse[family * WORDS_OF_LONGEST_ROW + column / WORD_BITS] |= bit;
    return (before & bit) == 0;
  }

  /** The lengths that a family uses among those of one word of a row. If none, it is not read. */
  long inUse(int family, int part) {
    return inUse[family * WORDS_OF_LONGEST_ROW + part];
  }

  /** The lengths that one word of a row names. */
  long named(int family, int row, int part) {
    return words[row + part] & inUse(family, part);
  }

  /** How many lengths a row names: the paper's Wn. */
  int candidates(int family, int row) {
    return IntStream.range(0, wordsPerRow(families[family]))
        .map(part -> Long.bitCount(named(family, row, part)))
        .sum();
  }

  long memoryBits() {
    return (long) words.length * WORD_BITS;
  }

  long wordsThatDifferFrom(LengthRows other) {
    return IntStream.range(0, words.length).filter(i -> words[i] != other.words[i]).count();
  }

  List<FilterImage.Memory> memories() {
    List<FilterImage.Memory> memories = new ArrayList<>();
    memories.add(packed(words, 0, words.length).toMemory("predict", WORD_BITS, words.length));
    for (int family = 0; family < families.length; family++) {
      BitWriter lengths = packed(inUse, family * WORDS_OF_LONGEST_ROW, WORDS_OF_LONGEST_ROW);
      memories.add(lengths.toMemory("lengths" + family, families[family].lengths(), 1));
    }
    return memories;
  }

  private static BitWriter packed(long[] source, int from, int count) {
    BitWriter bits = new BitWriter();
    Arrays.stream(source, from, from + count).forEach(word -> bits.put(word, WORD_BITS));
    return bits;
  }

  FilterRow picture() {
    return FilterRow.of(
        "predict buffer", words.length, word -> Long.bitCount(words[word]) / (double) WORD_BITS);
  }

  long digest(long hash) {
    return Hashing.hash(Hashing.hash(hash, words), inUse);
  }
}
