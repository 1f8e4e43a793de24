package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import java.util.Arrays;

/**
 * Algorithm 4, for rules of any shape. It sorts them into groups, each with a list of masks:
 *
 * <ul>
 *   <li>per address family, the rules with a destination prefix. Their one mask is the other fields
 *       that all of them fix, which salts their codewords;
 *   <li>the general rules, which may match IP packets but have no prefix to speak of;
 *   <li>the foreign rules, which match no IP packet, and which IP packets are never asked for.
 * </ul>
 */
final class RulePreprocessor {
  /** A prefix that falls this many bits short of the lead is still expanded, into 16 leads. */
  private static final int MOST_EXPANDED_BITS = 4;

  private static final int MOST_GENERAL_MASKS = 6;

  final AddressFamily[] families;
  final int general;
  final int foreign;
  final long seed;

  private final KeyLayout layout;
  private final int generalMasks;
  private final int foreignMasks;

  // Tables have few masks, and cutting one down is the dearest part of an add.
  private final Mask[] recentMasks = new Mask[256];
  private final Mask[] recentShapes = new Mask[recentMasks.length];
  private final int[] recentGroups = new int[recentMasks.length];

  RulePreprocessor(KeyLayout layout, long budget, long seed) {
    this.layout = layout;
    this.seed = Hashing.mix(seed);
    families = AddressFamily.of(layout);
    general = families.length;
    foreign = general + 1;
    long affordable = budget / 8 / Math.max(1, Shapes.bitsOfPrefixes(layout));
    generalMasks = (int) Math.min(MOST_GENERAL_MASKS, affordable);
    foreignMasks = generalMasks / 3;
  }

  /** An empty list per group. Where the budget has no room for a mask, the empty one serves. */
  MaskList[] newMaskLists() {
    MaskList[] lists = new MaskList[foreign + 1];
    Arrays.setAll(lists, group -> new MaskList(1));
    lists[general] = new MaskList(Math.max(1, generalMasks));
    lists[foreign] = new MaskList(Math.max(1, foreignMasks));
    return lists;
  }

  /** The bits that the lists take on the chip, with one per list that says it is in use. */
  long maskListBits() {
    return (long) families.length * layout.fields().size()
        + (generalMasks + foreignMasks) * (Shapes.bitsOfPrefixes(layout) + 1L)
        + foreign
        + 1;
  }

  HeldRule sort(Pattern rule) {
    int family = AddressFamily.ofRule(families, rule);
    if (family != AddressFamily.NONE) {
      int length = families[family].prefixLength(rule.mask());
      if (length >= families[family].leadBits() - MOST_EXPANDED_BITS) {
        return new HeldRule(rule, family, length, shape(family, rule.mask()));
      }
    }
    int group = foreign;
    for (AddressFamily addresses : families) {
      group = addresses.keys().overlaps(rule) ? general : group;
    }
    return new HeldRule(rule, group, 0, shape(group, rule.mask()));
  }

  private Mask shape(int group, Mask mask) {
    int slot = (mask.hashCode() + group) & (recentMasks.length - 1);
    if (!mask.equals(recentMasks[slot]) || recentGroups[slot] != group) {
      recentMasks[slot] = mask;
      recentGroups[slot] = group;
      if (group < general) {
        recentShapes[slot] = Shapes.wholeFields(layout, mask, families[group].address());
      } else {
        boolean room = (group == general ? generalMasks : foreignMasks) > 0;
        recentShapes[slot] = room ? Shapes.prefixes(layout, mask) : Shapes.EMPTY;
      }
    }
    return recentShapes[slot];
  }

  /** Gives a rule its codewords under a mask of its group. */
  void encode(HeldRule rule, Mask taken, PredictBuffer predict) {
    rule.taken = taken;
    long[] key = rule.pattern.toKey(layout.words());
    long salt = salt(rule.group, taken, key);
    if (rule.group >= general) {
      rule.codewords = new long[] {salt, salt, 0};
      return;
    }
    AddressFamily addresses = families[rule.group];
    int length = heldLength(rule);
    int leads = 1 << (length - rule.length);
    int first = addresses.lead(key) & -leads;
    rule.codewords = new long[leads * HeldRule.STRIDE];
    for (int i = 0; i < leads; i++) {
      if (leads > 1) {
        addresses.setLead(key, first + i);
      }
      rule.codewords[i * HeldRule.STRIDE] = addresses.anchor(salt, key);
      rule.codewords[i * HeldRule.STRIDE + 1] = addresses.codeword(salt, key, length);
      rule.codewords[i * HeldRule.STRIDE + 2] = predict.row(rule.group, first + i);
    }
  }

  long salt(int group, Mask mask, long[] key) {
    return Shapes.hash(seed + group, mask, key);
  }

  /** The prefix length of a rule's codewords. */
  int heldLength(HeldRule rule) {
    return Math.max(rule.length, families[rule.group].leadBits());
  }

  /** Whether the filter looks at fewer bits than the rule does. */
  boolean isWidened(HeldRule rule) {
    return Shapes.bits(rule.taken) + rule.length < Shapes.bits(rule.pattern.mask());
  }
}
