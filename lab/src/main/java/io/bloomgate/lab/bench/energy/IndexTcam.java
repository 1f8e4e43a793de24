package io.bloomgate.lab.bench.energy;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.Bits;
import io.bloomgate.rules.Keys;
import io.bloomgate.tables.energy.TcamShape;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A peer in the manner of Ma and Banerjee, "A Smart Pre-Classifier to Reduce Power Consumption of
 * TCAMs for Multi-dimensional Packet Classification". A small TCAM holds regions that do not
 * overlap, each with the rules of one bank. Rules that fit no region lie in general banks, which
 * every lookup searches.
 *
 * <p>The paper grows regions around rules, in the two addresses. Here they come from halving in any
 * bit. It is built afresh for the entries on which it is scored, in the best of several bank sizes,
 * and is charged for no update, all of which favours it.
 */
final class IndexTcam {
  private static final int MOST_SAMPLES = 256;
  private static final int INDEX_WORD_BITS = 16;

  /** Where a key's bit leads, down to a region: its rules' common bits, and its number. */
  private record Node(int position, Node zero, Node one, Pattern region) {}

  private final int bankRows;
  private final List<Integer> regionSizes = new ArrayList<>();
  private final Node root;
  private final TcamShape index;
  private final TcamShape banks;
  private int generalRules;

  IndexTcam(List<Pattern> entries, int bankRows, int keyBits) {
    this.bankRows = bankRows;
    root = divide(entries);
    index = TcamShape.unbanked(regionSizes.size(), keyBits);
    banks = new TcamShape(packedBanks() + generalBanks(), bankRows, keyBits);
  }

  private Node divide(List<Pattern> rules) {
    int position = rules.size() > bankRows ? bestBit(rules) : -1;
    if (position < 0) {
      List<Pattern> kept = rules.subList(0, Math.min(bankRows, rules.size()));
      generalRules += rules.size() - kept.size();
      regionSizes.add(kept.size());
      return new Node(-1, null, null, around(kept));
    }
    List<List<Pattern>> sides = List.of(new ArrayList<>(), new ArrayList<>());
    for (Pattern rule : rules) {
      if (Bits.isFixed(rule, position)) {
        sides.get(Bits.of(rule, position)).add(rule);
      } else {
        generalRules++;
      }
    }
    return new Node(position, divide(sides.get(0)), divide(sides.get(1)), null);
  }

  /** The bit that leaves the fewest rules general for each that it sets apart, or -1. */
  private static int bestBit(List<Pattern> rules) {
    int[][] counts = new int[2][Keys.WORDS * Long.SIZE];
    int samples = Math.min(MOST_SAMPLES, rules.size());
    for (int i = 0; i < samples; i++) {
      Pattern rule = rules.get((int) ((long) i * rules.size() / samples));
      for (int word = 0; word < rule.mask().length(); word++) {
        for (long left = rule.mask().word(word); left != 0; left &= left - 1) {
          int position = Bits.lowest(word, left);
          counts[Bits.of(rule, position)][position]++;
        }
      }
    }
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int position = 0; position < counts[0].length; position++) {
      int free = samples - counts[0][position] - counts[1][position];
      double cost = (free + 0.01 * samples) / Math.min(counts[0][position], counts[1][position]);
      best = cost < least ? position : best;
      least = Math.min(least, cost);
    }
    return best;
  }

  private static Pattern around(List<Pattern> rules) {
    long[] value = rules.getFirst().toKey(Keys.WORDS);
    long[] mask = rules.getFirst().mask().toArray(Keys.WORDS);
    for (Pattern rule : rules) {
      for (int word = 0; word < mask.length; word++) {
        mask[word] &= rule.mask().word(word) & ~(rule.value(word) ^ value[word]);
      }
    }
    return Pattern.of(value, Mask.of(mask));
  }

  /** Small regions share a bank: each takes the largest that is left, then the smallest. */
  private int packedBanks() {
    List<Integer> sizes = regionSizes.stream().sorted(Comparator.reverseOrder()).toList();
    int count = 0;
    int last = sizes.size() - 1;
    for (int first = 0; first <= last; first++, count++) {
      for (int rows = sizes.get(first); last > first && rows + sizes.get(last) <= bankRows; ) {
        rows += sizes.get(last--);
      }
    }
    return count;
  }

  private int generalBanks() {
    return Math.ceilDiv(generalRules, bankRows);
  }

  int rows() {
    return index.rows() + banks.rows();
  }

  void search(long[] key, Operations counted) {
    Node node = root;
    while (node.region == null) {
      node = Bits.of(key, node.position) == 0 ? node.zero : node.one;
    }
    boolean inRegion = node.region.matches(key);
    index.search(counted, 1);
    counted.read((long) index.rows() * INDEX_WORD_BITS, INDEX_WORD_BITS, inRegion ? 1 : 0);
    banks.search(counted, generalBanks() + (inRegion ? 1 : 0));
  }
}
