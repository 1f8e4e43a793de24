package io.bloomgate.core.policy;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A policy's rules in order of precedence, ready to be searched. Immutable. */
public final class PolicyIndex {
  private static final long[] EVERY_BIT = new long[Keys.WORDS];

  static {
    Arrays.fill(EVERY_BIT, -1L);
  }

  private final Policy policy;
  private final int[] ranking;
  private final Rule[] ranked;
  private final OverlapTree tree;

  public PolicyIndex(Policy policy) {
    this.policy = policy;
    this.ranking = policy.ranking();
    this.ranked = Arrays.stream(ranking).mapToObj(policy.rules()::get).toArray(Rule[]::new);
    this.tree = new OverlapTree(ranked);
  }

  public Policy policy() {
    return policy;
  }

  /** The winning rule's index in the policy, or {@link Policy#NO_RULE}. */
  public int winner(long[] key) {
    return indexAt(winningRank(key));
  }

  /** Whether some rule matches, which is quicker to tell than which one wins. */
  public boolean matchesAny(long[] key) {
    return obstacle(key, EVERY_BIT, ranked.length) != null;
  }

  /** How many rules come before the winner; all of them if none matches. */
  public int winningRank(long[] key) {
    return tree.firstOverlapping(key, EVERY_BIT, ranked.length);
  }

  /**
   * A rule before the given rank that shares a packet with the entry that the mask cuts around the
   * key, or null. It tends to be one that lies close to the key.
   */
  public Rule obstacle(long[] key, long[] mask, int rank) {
    int found = tree.anyOverlapping(key, mask, rank);
    return found == rank ? null : ranked[found];
  }

  /** The ranks of the rules that come before a rule of some kind, and share a packet with it. */
  public BitSet ranksAbove(Predicate<Rule> kind) {
    BitSet found = new BitSet();
    int[] ranks = IntStream.range(0, ranked.length).filter(r -> kind.test(ranked[r])).toArray();
    Rule[] lowestFirst = new Rule[ranks.length];
    Arrays.setAll(lowestFirst, i -> ranked[ranks[ranks.length - 1 - i]]);
    OverlapTree ofKind = new OverlapTree(lowestFirst);
    int below = ranks.length;
    for (int rank = 0; rank < ranked.length && below > 0; rank++) {
      below -= kind.test(ranked[rank]) ? 1 : 0;
      found.set(rank, ofKind.anyOverlapping(ranked[rank], below) < below);
    }
    return found;
  }

  /** The fields whose bits some rule looks at. */
  public List<Field> fieldsInUse() {
    return Arrays.stream(Field.values()).filter(tree::uses).toList();
  }

  public int indexAt(int rank) {
    return rank == ranking.length ? Policy.NO_RULE : ranking[rank];
  }

  public Rule ruleAt(int rank) {
    return ranked[rank];
  }
}
