package io.bloomgate.filters.internal.steer;

/**
 * The widths and limits of an image, which follow from the TCAM and the key alone. docs/steer.md
 * draws the words.
 *
 * @param banks the TCAM's banks
 * @param keyWords the 64-bit words of a key
 */
public record ImageFormat(int banks, int keyWords) {
  public static final int MOST_TREES = 8;
  public static final int MOST_LEVELS = 26;

  /** A link's two lowest bits say what it leads to; the rest is a bank or an address. */
  static final int NOTHING = 0;

  static final int BANK = 1;
  static final int CHECK = 2;
  static final int NODE = 3;
  static final int KIND_BITS = 2;

  /** A tree may be this much deeper than an even one with a leaf for each bank. */
  private static final int SPARE_LEVELS = 6;

  /** A memory has up to 2^this words for each bank. */
  private static final int SPARE_ADDRESS_BITS = 2;

  public int bankBits() {
    return bitsToCount(banks);
  }

  public int wordBits() {
    return bitsToCount(keyWords);
  }

  public int positionBits() {
    return wordBits() + bitsToCount(Long.SIZE);
  }

  public int linkBits() {
    return KIND_BITS + bankBits() + SPARE_ADDRESS_BITS;
  }

  public int nodeBits() {
    return positionBits() + 2 * linkBits();
  }

  public int checkBits() {
    return Checks.BITMAP_BITS + Checks.LENGTHS_BITS + wordBits() + bankBits();
  }

  /** For each bit of a check's two hashes, the bits of its window whose parity that is. */
  public long[] checkMatrix() {
    return Checks.matrix();
  }

  /** The most nodes on a path. */
  public int levels() {
    return Math.min(MOST_LEVELS, bankBits() + SPARE_LEVELS);
  }

  /** The most words in one memory. */
  public int mostWords() {
    return 1 << (linkBits() - KIND_BITS);
  }

  /** The bits of the registers, which every image has. */
  long registerBits() {
    return 1L + banks + (long) MOST_TREES * linkBits();
  }

  static int link(int kind, int index) {
    return index << KIND_BITS | kind;
  }

  static int kind(int link) {
    return link & ((1 << KIND_BITS) - 1);
  }

  static int index(int link) {
    return link >>> KIND_BITS;
  }

  private static int bitsToCount(int values) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(1, values) - 1);
  }
}
