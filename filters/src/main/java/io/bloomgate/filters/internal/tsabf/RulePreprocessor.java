package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.BitWriter;
import java.util.Arrays;
import java.util.List;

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

  private final KeyLayout layout;
  private final int generalMasks;
  private final int foreignMasks;

  // Tables have few masks, and cutting one down is the dearest part of an add.
  private final Mask[] recentMasks = new Mask[256];
  private final Mask[] recentShapes = new Mask[recentMasks.length];
  private final int[] recentGroups = new int[recentMasks.length];

  RulePreprocessor(KeyLayout layout, long budget) {
    this.layout = layout;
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

  /** The lists as a chip's registers. Each mask starts with a bit that says it is in use. */
  List<FilterImage.Memory> memories(Mask[][] masks, int[][] sieves) {
    BitWriter whole = new BitWriter();
    for (int family = 0; family < general; family++) {
      whole.put(masks[family].length > 0);
      Mask mask = masks[family].length > 0 ? masks[family][0] : Shapes.EMPTY;
      layout.fields().forEach(field -> whole.put(Shapes.prefixLength(field, mask) > 0));
    }
    return List.of(
        whole.toMemory("families", 1 + layout.fields().size(), general),
        prefixLengths("general", masks[general], generalMasks),
        prefixLengths("foreign", masks[foreign], foreignMasks),
        sieveMemory("general.sieves", sieves[general], generalMasks),
        sieveMemory("foreign.sieves", sieves[foreign], foreignMasks));
  }

  private static FilterImage.Memory sieveMemory(String name, int[] sieves, int slots) {
    BitWriter bits = new BitWriter();
    Arrays.stream(sieves).forEach(sieve -> bits.put(sieve, Sieves.BITS));
    return bits.toMemory(name, Sieves.BITS, Math.max(1, slots));
  }

  private FilterImage.Memory prefixLengths(String name, Mask[] masks, int slots) {
    BitWriter bits = new BitWriter();
    for (Mask mask : masks) {
      bits.put(true);
      for (BitField field : layout.fields()) {
        bits.put(Shapes.prefixLength(field, mask), BitWriter.widthOf(field.width()));
      }
    }
    return bits.toMemory(
        name, slots == 0 ? 1 : 1 + Shapes.bitsOfPrefixes(layout), Math.max(1, slots));
  }

  HeldRule sort(Pattern rule) {
    int family = AddressFamily.ofRule(families, rule);
    if (family != AddressFamily.NONE) {
      int length = families[family].prefixLength(rule.mask());
      if (length >= families[family].leadBits() - MOST_EXPANDED_BITS) {
        int lead = families[family].lead(rule.toKey(layout.words()));
        return new HeldRule(rule, family, length, lead, shape(family, rule.mask()));
      }
    }
    int group = foreign;
    for (AddressFamily addresses : families) {
      group = addresses.keys().overlaps(rule) ? general : group;
    }
    return new HeldRule(rule, group, 0, 0, shape(group, rule.mask()));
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

  /** A prefix that is shorter than the lead has a codeword for each lead within it. */
  int codewords(HeldRule rule) {
    return rule.group < general ? 1 << (heldLength(rule) - rule.length) : 1;
  }

  int firstLead(HeldRule rule) {
    return rule.lead & -codewords(rule);
  }

  /** Stores a key that has one of a rule's codewords. */
  void keyOf(HeldRule rule, int codeword, long[] key) {
    for (int word = 0; word < key.length; word++) {
      key[word] = rule.pattern.value(word);
    }
    if (codewords(rule) > 1) {
      families[rule.group].setLead(key, firstLead(rule) + codeword);
    }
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
