package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;

/** A live rule and its codewords, kept off the chip so that segments can be filled anew. */
final class HeldRule {
  /** The words of {@link #codewords} per codeword: anchor, codeword, predict row. */
  static final int STRIDE = 3;

  final Pattern pattern;

  /** The index of its mask list: that of its address family, or one of the two after those. */
  final int group;

  /** The length of its destination prefix, if its group is a family. */
  final int length;

  /** The most that its mask list could keep of its mask. */
  final Mask wanted;

  Mask taken;
  long[] codewords;
  int copies = 1;
  int place;

  HeldRule(Pattern pattern, int group, int length, Mask wanted) {
    this.pattern = pattern;
    this.group = group;
    this.length = length;
    this.wanted = wanted;
  }

  long shadowBytes() {
    return (long) Long.BYTES * codewords.length + Integer.BYTES * 4;
  }
}
