package io.bloomgate.core.policy;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds the rules that overlap a ternary query. Each node parts its rules by one bit into those
 * that want 0, those that want 1 and those that do not care, so no rule is stored twice. A node
 * also knows its best rank and the bounds that all its rules lie within, which end most descents.
 */
final class OverlapTree {
  private static final int LEAF_RULES = 6;
  private static final int SPLIT_SAMPLE = 24;

  /** The bits of the key that some rule looks at, and the words that hold any. */
  private final long[] used = Keys.empty();

  private final int[] words;

  private final Node root;

  /** One rule, or the bounds of several. */
  private static final class Node {
    int rank;

    /** A mask and a value for each word in use. */
    long[] bits;

    int leastSource;
    int mostSource;
    int leastDestination;
    int mostDestination;

    /** None for a rule. If there is a {@link #splitBit}, by what they want of it: 0, 1, either. */
    Node[] children;

    int splitWord;
    long splitBit;
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
  private record Query(long[] key, long[] mask, PortRange sources, PortRange destinations) {
    static Query of(long[] key, long[] mask) {
      return new Query(key, mask, span(Field.L4_SRC, key, mask), span(Field.L4_DST, key, mask));
    }

    static Query of(Rule rule) {
      Pattern pattern = rule.match().pattern();
      long[] mask = pattern.mask().toArray(Keys.WORDS);
      return new Query(
          pattern.toKey(Keys.WORDS), mask, rule.sourcePorts(), rule.destinationPorts());
    }

    private static PortRange span(Field port, long[] key, long[] mask) {
      int value = (int) port.get(key);
      int fixed = (int) port.get(mask);
      return new PortRange(value & fixed, (value | ~fixed) & PortRange.MAX_PORT);
    }
  }

  OverlapTree(Rule[] ranked) {
    for (Rule rule : ranked) {
      if (!rule.sourcePorts().equals(PortRange.ANY)) {
        Field.L4_SRC.set(used, -1L);
      }
      if (!rule.destinationPorts().equals(PortRange.ANY)) {
        Field.L4_DST.set(used, -1L);
      }
      for (int i = 0; i < rule.match().pattern().mask().length(); i++) {
        used[i] |= rule.match().pattern().mask().word(i);
      }
    }
    words = IntStream.range(0, Keys.WORDS).filter(i -> used[i] != 0).toArray();
    Node[] rules = new Node[ranked.length];
    Arrays.setAll(rules, rank -> single(ranked[rank], rank));
    root = build(rules);
  }

  /** Whether some rule looks at the bits of a field. */
  boolean uses(Field field) {
    return (field.get(used) | field.getHigh(used)) != 0;
  }

  /** The least rank below {@code limit} of a rule that overlaps the query, else the limit. */
  int firstOverlapping(long[] key, long[] mask, int limit) {
    return search(root, Query.of(key, mask), limit, false);
  }

  /** The rank below {@code limit} of some rule that overlaps the query, else the limit. */
  int anyOverlapping(long[] key, long[] mask, int limit) {
    return search(root, Query.of(key, mask), limit, true);
  }

  /** Likewise for the packets of a rule. */
  int anyOverlapping(Rule rule, int limit) {
    return search(root, Query.of(rule), limit, true);
  }

  private int search(Node node, Query query, int limit, boolean any) {
    if (node == null || node.rank >= limit || !overlaps(node, query)) {
      return limit;
    }
    if (node.children == null) {
      return node.rank;
    }
    int best = limit;
    if (node.splitBit == 0) {
      for (int i = 0; i < node.children.length && best == limit; i++) {
        best = search(node.children[i], query, limit, any);
      }
      return best;
    }
    int near = (query.key[node.splitWord] & node.splitBit) == 0 ? 0 : 1;
    best = search(node.children[near], query, best, any);
    if (!any || best == limit) {
      best = search(node.children[2], query, best, any);
    }
    if ((!any || best == limit) && (query.mask[node.splitWord] & node.splitBit) == 0) {
      best = search(node.children[1 - near], query, best, any);
    }
    return best;
  }

  private boolean overlaps(Node node, Query query) {
    for (int i = 0; i < words.length; i++) {
      long differing = node.bits[2 * i + 1] ^ query.key[words[i]];
      if ((differing & node.bits[2 * i] & query.mask[words[i]]) != 0) {
        return false;
      }
    }
    return query.sources.first() <= node.mostSource
        && query.sources.last() >= node.leastSource
        && query.destinations.first() <= node.mostDestination
        && query.destinations.last() >= node.leastDestination;
  }

  private Node single(Rule rule, int rank) {
    Pattern pattern = rule.match().pattern();
    Node node = new Node();
    node.rank = rank;
    node.bits = new long[2 * words.length];
    for (int i = 0; i < words.length; i++) {
      node.bits[2 * i] = pattern.mask().word(words[i]);
      node.bits[2 * i + 1] = pattern.value(words[i]);
    }
    node.leastSource = rule.sourcePorts().first();
    node.mostSource = rule.sourcePorts().last();
    node.leastDestination = rule.destinationPorts().first();
    node.mostDestination = rule.destinationPorts().last();
    return node;
  }

  /** The rules come in order of rank, and stay so. */
  private Node build(Node[] rules) {
    if (rules.length <= 1) {
      return rules.length == 0 ? null : rules[0];
    }
    Node node = bounds(rules);
    int split = rules.length <= LEAF_RULES ? -1 : bestSplit(rules);
    if (split >= 0) {
      node.splitWord = words[split >>> 6];
      node.splitBit = 1L << split;
      node.children = new Node[3];
      Arrays.setAll(node.children, side -> build(onSide(rules, split, side)));
    } else if (rules.length <= LEAF_RULES) {
      node.children = rules;
    } else {
      // No bit parts them, but their ranks and port ranges still may.
      int half = rules.length / 2;
      node.children =
          new Node[] {
            build(Arrays.copyOf(rules, half)), build(Arrays.copyOfRange(rules, half, rules.length))
          };
    }
    return node;
  }

  private static Node[] onSide(Node[] rules, int split, int side) {
    Node[] chosen = new Node[rules.length];
    int count = 0;
    int at = 2 * (split >>> 6);
    for (Node rule : rules) {
      if (((rule.bits[at] >>> split & 1) == 0 ? 2 : rule.bits[at + 1] >>> split & 1) == side) {
        chosen[count++] = rule;
      }
    }
    return Arrays.copyOf(chosen, count);
  }

  private static Node bounds(Node[] rules) {
    Node node = new Node();
    node.rank = rules[0].rank;
    node.bits = rules[0].bits.clone();
    node.leastSource = PortRange.MAX_PORT;
    node.leastDestination = PortRange.MAX_PORT;
    for (Node rule : rules) {
      for (int i = 0; i < node.bits.length; i += 2) {
        node.bits[i] &= rule.bits[i] & ~(node.bits[i + 1] ^ rule.bits[i + 1]);
      }
      node.leastSource = Math.min(node.leastSource, rule.leastSource);
      node.mostSource = Math.max(node.mostSource, rule.mostSource);
      node.leastDestination = Math.min(node.leastDestination, rule.leastDestination);
      node.mostDestination = Math.max(node.mostDestination, rule.mostDestination);
    }
    return node;
  }

  /** The bit that best parts a sample of the rules, as 64 times its word's place plus its shift. */
  private int bestSplit(Node[] rules) {
    int sampled = Math.min(rules.length, SPLIT_SAMPLE);
    int best = -1;
    double bestScore = 0;
    for (int word = 0; word < words.length; word++) {
      int[] counts = new int[2 * Long.SIZE];
      for (int i = 0; i < sampled; i++) {
        long[] bits = rules[(int) ((long) i * rules.length / sampled)].bits;
        for (long fixed = bits[2 * word]; fixed != 0; fixed &= fixed - 1) {
          int shift = Long.numberOfTrailingZeros(fixed);
          counts[2 * shift + (int) (bits[2 * word + 1] >>> shift & 1)]++;
        }
      }
      // From the top, so that ties go to the leading bits, which most queries fix.
      for (int shift = Long.SIZE - 1; shift >= 0; shift--) {
        int zeros = counts[2 * shift];
        int ones = counts[2 * shift + 1];
        double caring = (double) (zeros + ones) / sampled;
        double score = Math.min(Math.min(zeros, ones), sampled / 4.0) * caring * caring;
        if (score > bestScore) {
          bestScore = score;
          best = word * Long.SIZE + shift;
        }
      }
    }
    return best;
  }
}
