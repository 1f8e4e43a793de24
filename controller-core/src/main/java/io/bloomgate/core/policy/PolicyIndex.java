package io.bloomgate.core.policy;

import io.bloomgate.rules.Policy;
import java.util.ArrayList;
import java.util.List;

/** A policy's rules as they are written, ready to be searched by the lab. Immutable. */
public final class PolicyIndex {
  private final Policy policy;
  private final OverlapTree tree;

  public PolicyIndex(Policy policy) {
    this.policy = policy;
    int[] ranking = policy.ranking();
    List<Ranked> rules = new ArrayList<>(ranking.length);
    for (int index : ranking) {
      int priority = ranking.length - rules.size();
      rules.add(
          Ranked.plain(
              policy.rules().get(index), Ranked.Tier.ORDINARY, priority, Hits.NOBODY, index));
    }
    this.tree = new OverlapTree(rules);
  }

  public Policy policy() {
    return policy;
  }

  /** The winning rule's index in the policy, or {@link Policy#NO_RULE}. */
  public int winner(long[] key) {
    return tree.winner(key, Ranked.LAST).number();
  }

  /** Whether some rule matches, which is quicker to tell than which one wins. */
  public boolean matchesAny(long[] key) {
    return tree.matchesAny(key);
  }

  OverlapTree tree() {
    return tree;
  }
}
