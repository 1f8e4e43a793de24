package io.bloomgate.core.policy;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Finds the rules that overlap a ternary query. Each node {@linkplain Split parts} its rules, and
 * knows the best of them and the {@linkplain Bounds bounds} that all lie within, which end most
 * descents.
 *
 * <p>It is immutable. An edit copies one path, and shares the rest with the tree before it. A node
 * that has doubled since it was built is built again, so edits do not unbalance the tree.
 */
public final class OverlapTree {
  private static final int LEAF_RULES = 6;
  static final long[] EVERY_BIT = LongStream.generate(() -> -1L).limit(Keys.WORDS).toArray();

  /** The bits of the key that some rule has looked at, and the words that hold any. */
  private final long[] used;

  private final int[] words;
  private final Bounds root;

  OverlapTree(Collection<Ranked> rules) {
    used = Keys.empty();
    rules.forEach(rule -> noteBits(rule.searched(), used));
    words = wordsIn(used, new int[0]);
    root = build(inOrder(rules.stream().map(rule -> Bounds.of(rule, words)).toList()));
  }

  private OverlapTree(long[] used, int[] words, Bounds root) {
    this.used = used;
    this.words = words;
    this.root = root;
  }

  /** A tree only to be asked for overlaps, so two of its rules may have one place. */
  static OverlapTree ofRegions(List<Ranked> rules) {
    return new OverlapTree(
        IntStream.range(0, rules.size())
            .mapToObj(
                i -> Ranked.plain(rules.get(i).searched(), Ranked.Tier.ORDINARY, i, Hits.NOBODY, i))
            .toList());
  }

  OverlapTree with(Ranked rule) {
    long[] bits = used.clone();
    noteBits(rule.searched(), bits);
    OverlapTree wider = new OverlapTree(bits, wordsIn(bits, words), root);
    return new OverlapTree(bits, wider.words, wider.edit(root, Bounds.of(rule, wider.words), true));
  }

  /** The tree without one of its rules. */
  OverlapTree without(Ranked rule) {
    return new OverlapTree(used, words, edit(root, Bounds.of(rule, words), false));
  }

  public int size() {
    return root == null ? 0 : root.size;
  }

  /** The fields whose bits some rule looks at, or did before an edit. */
  public List<Field> fieldsInUse() {
    return Stream.of(Field.values()).filter(f -> f.isIn(used)).toList();
  }

  /** The rule that wins a packet, or else {@code otherwise}, which must come after all. */
  public Ranked winner(long[] key, Ranked otherwise) {
    Ranked found = search(root, Query.of(key, EVERY_BIT), otherwise, false);
    return found == null ? otherwise : found;
  }

  /**
   * A rule that beats a given one, and shares a packet with the entry that the mask cuts around the
   * key; or null. It tends to be one that lies close to the key.
   */
  public Ranked obstacle(long[] key, long[] mask, Ranked beaten) {
    return search(root, Query.of(key, mask), beaten, true);
  }

  /** Whether some rule matches, which is quicker to tell than which one wins. */
  boolean matchesAny(long[] key) {
    return obstacle(key, EVERY_BIT, Ranked.LAST) != null;
  }

  boolean overlapsAny(Pattern pattern) {
    return obstacle(pattern.toKey(Keys.WORDS), pattern.mask().toArray(Keys.WORDS), Ranked.LAST)
        != null;
  }

  /** Some rule of a kind that beats a given one, and may share a packet with the query; or null. */
  Ranked findAbove(Ranked beaten, Query query, Predicate<Ranked> kind) {
    return find(root, node -> node.beats(beaten) && node.overlaps(query, words), kind);
  }

  /** Some rule of a kind that a given one beats, and may share a packet with; or null. */
  public Ranked findBelow(Ranked rule, Predicate<Ranked> kind) {
    return findBelow(rule, Query.of(rule.searched()), kind);
  }

  private Ranked findBelow(Ranked rule, Query query, Predicate<Ranked> kind) {
    return find(root, node -> rule.beats(node.worst) && node.overlaps(query, words), kind);
  }

  /** The rules that beat one of these, and may share a packet with it. */
  public List<Ranked> above(Collection<Ranked> rules) {
    OverlapTree lower = new OverlapTree(rules);
    List<Ranked> found = new ArrayList<>();
    find(
        root,
        node -> lower.findBelow(node.best, node.asQuery(words), any -> true) != null,
        rule -> !found.add(rule));
    return found;
  }

  private static Ranked find(Bounds node, Predicate<Bounds> promising, Predicate<Ranked> wanted) {
    if (node == null || !promising.test(node)) {
      return null;
    }
    if (node.children == null) {
      return wanted.test(node.best) ? node.best : null;
    }
    Ranked found = null;
    for (int i = 0; i < node.children.length && found == null; i++) {
      found = find(node.children[i], promising, wanted);
    }
    return found;
  }

  /** The best rule, or any, that overlaps the query and beats the limit; or null. */
  private Ranked search(Bounds node, Query query, Ranked limit, boolean any) {
    if (node == null || !node.overlaps(query, words) || !node.beats(limit)) {
      return null;
    }
    Bounds[] children = node.children;
    if (children == null) {
      return node.best;
    }
    Split split = node.split;
    Ranked found = null;
    if (split == null) {
      for (int i = 0; i < children.length && found == null; i++) {
        found = search(children[i], query, limit, any);
      }
      return found;
    }
    if (split.bit() == 0) {
      int first = children[0].beats(children[1].best) ? 0 : 1;
      found = search(children[first], query, limit, any);
      return better(found, children[1 - first], query, limit, any);
    }
    int word = words[split.place()];
    int near = (query.key()[word] & split.bit()) == 0 ? 0 : 1;
    found = better(search(children[near], query, limit, any), children[2], query, limit, any);
    return (query.mask()[word] & split.bit()) == 0
        ? better(found, children[1 - near], query, limit, any)
        : found;
  }

  private Ranked better(Ranked found, Bounds node, Query query, Ranked limit, boolean any) {
    Ranked other =
        found != null && any ? null : search(node, query, found == null ? limit : found, any);
    return other == null ? found : other;
  }

  private Bounds edit(Bounds node, Bounds rule, boolean adding) {
    if (node == null || node.split == null || node.size >= 2 * node.split.chosenFor()) {
      List<Bounds> rules = new ArrayList<>(adding ? List.of(rule) : List.of());
      if (node != null) {
        node.addRulesTo(rules);
      }
      rules.removeIf(held -> !adding && held.best.equals(rule.best));
      return build(inOrder(rules));
    }
    Bounds[] children = node.children.clone();
    int side = node.split.sideOf(rule);
    children[side] = edit(children[side], rule, adding);
    return Bounds.over(children, node.split);
  }

  /** The rules come in their order of precedence, and stay so. */
  private Bounds build(Bounds[] rules) {
    if (rules.length <= LEAF_RULES) {
      return Bounds.over(rules, null);
    }
    Split split = Split.choose(rules, words.length);
    Bounds[] children = new Bounds[split.sides()];
    Arrays.setAll(children, side -> build(split.onSide(rules, side)));
    return Bounds.over(children, split);
  }

  private static Bounds[] inOrder(List<Bounds> rules) {
    Bounds[] sorted = rules.toArray(Bounds[]::new);
    Arrays.sort(sorted, (one, other) -> Ranked.PRECEDENCE.compare(one.best, other.best));
    return sorted;
  }

  /** A new word goes last, so the nodes that there are keep their meaning. */
  private static int[] wordsIn(long[] bits, int[] known) {
    IntStream all = IntStream.range(0, Keys.WORDS).filter(word -> bits[word] != 0);
    return IntStream.concat(IntStream.of(known), all).distinct().toArray();
  }

  /** Adds the bits that a rule looks at. */
  static void noteBits(Rule rule, long[] bits) {
    Mask mask = rule.match().pattern().mask();
    for (int i = 0; i < mask.length(); i++) {
      bits[i] |= mask.word(i);
    }
    if (!rule.sourcePorts().equals(PortRange.ANY)) {
      Field.L4_SRC.set(bits, -1L);
    }
    if (!rule.destinationPorts().equals(PortRange.ANY)) {
      Field.L4_DST.set(bits, -1L);
    }
  }
}
