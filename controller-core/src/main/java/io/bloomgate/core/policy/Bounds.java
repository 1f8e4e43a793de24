package io.bloomgate.core.policy;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import java.util.Arrays;
import java.util.List;

/** A node of an {@link OverlapTree}: one rule, or the bounds that several lie within. Immutable. */
final class Bounds {
  /** The ends of the two port ranges. */
  static final int ENDS = 4;

  Ranked best;

  /** Of {@link #best}, here so that most comparisons touch no other object. */
  long level;

  Ranked worst;
  int size = 1;

  /** A mask and a value for each of the tree's words. Those that it took up later are wildcards. */
  long[] bits;

  char leastSource;
  char mostSource;
  char leastDestination;
  char mostDestination;

  /** None for a rule. Some may be null. */
  Bounds[] children;

  /** Null for a rule, and for a few in their order of precedence. */
  Split split;

  private Bounds() {}

  static Bounds of(Ranked ranked, int[] words) {
    Rule rule = ranked.searched();
    Pattern pattern = rule.match().pattern();
    Bounds node = new Bounds();
    node.best = ranked;
    node.level = ranked.level;
    node.worst = ranked;
    node.bits = new long[2 * words.length];
    for (int i = 0; i < words.length; i++) {
      node.bits[2 * i] = pattern.mask().word(words[i]);
      node.bits[2 * i + 1] = pattern.value(words[i]);
    }
    Query ports = Query.of(rule);
    node.leastSource = (char) ports.leastSource();
    node.mostSource = (char) ports.mostSource();
    node.leastDestination = (char) ports.leastDestination();
    node.mostDestination = (char) ports.mostDestination();
    return node;
  }

  /** The node over some children, which is the child itself if there is but one, or null. */
  static Bounds over(Bounds[] children, Split split) {
    Bounds node = null;
    for (Bounds child : children) {
      node = node == null ? child : child == null ? node : node.joined(child, children, split);
    }
    return node;
  }

  private Bounds joined(Bounds other, Bounds[] all, Split by) {
    Bounds node = new Bounds();
    node.best = beats(other.best) ? best : other.best;
    node.level = node.best.level;
    node.worst = worst.beats(other.worst) ? other.worst : worst;
    node.size = size + other.size;
    node.bits = Arrays.copyOf(bits, Math.min(bits.length, other.bits.length));
    for (int i = 0; i < node.bits.length; i += 2) {
      node.bits[i] &= other.bits[i] & ~(bits[i + 1] ^ other.bits[i + 1]);
    }
    node.leastSource = (char) Math.min(leastSource, other.leastSource);
    node.mostSource = (char) Math.max(mostSource, other.mostSource);
    node.leastDestination = (char) Math.min(leastDestination, other.leastDestination);
    node.mostDestination = (char) Math.max(mostDestination, other.mostDestination);
    node.children = all;
    node.split = by;
    return node;
  }

  /** Whether one of its rules comes before this one. */
  boolean beats(Ranked rule) {
    return level != rule.level ? level > rule.level : best.beats(rule);
  }

  int end(int which) {
    return switch (which) {
      case 0 -> leastSource;
      case 1 -> mostSource;
      case 2 -> leastDestination;
      default -> mostDestination;
    };
  }

  boolean overlaps(Query query, int[] words) {
    for (int i = 0; i < bits.length; i += 2) {
      int word = words[i >> 1];
      if (((bits[i + 1] ^ query.key()[word]) & bits[i] & query.mask()[word]) != 0) {
        return false;
      }
    }
    return query.leastSource() <= mostSource
        && query.mostSource() >= leastSource
        && query.leastDestination() <= mostDestination
        && query.mostDestination() >= leastDestination;
  }

  Query asQuery(int[] words) {
    long[] key = Keys.empty();
    long[] mask = Keys.empty();
    for (int i = 0; i < bits.length; i += 2) {
      mask[words[i >> 1]] = bits[i];
      key[words[i >> 1]] = bits[i + 1];
    }
    return new Query(key, mask, leastSource, mostSource, leastDestination, mostDestination);
  }

  void addRulesTo(List<Bounds> rules) {
    if (children == null) {
      rules.add(this);
      return;
    }
    for (Bounds child : children) {
      if (child != null) {
        child.addRulesTo(rules);
      }
    }
  }
}
