package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;

/** A live rule, kept off the chip so that segments can be filled anew. */
final class HeldRule {
  /** Its group, length, lead, masks, count and place, as a processor would keep them. */
  static final int SHADOW_BYTES = 16;

  final Pattern pattern;

  /** The index of its mask list: that of its address family, or one of the two after those. */
  final int group;

  /** The length of its destination prefix, if its group is a family. */
  final int length;

  /** The first bits of its destination, if its group is a family. */
  final int lead;

  /** The most that its mask list could keep of its mask. */
  final Mask wanted;

  Mask taken;
  int copies = 1;
  int place;

  HeldRule(Pattern pattern, int group, int length, int lead, Mask wanted) {
    this.lead = lead;
    this.pattern = pattern;
    this.group = group;
    this.length = length;
    this.wanted = wanted;
  }
}
