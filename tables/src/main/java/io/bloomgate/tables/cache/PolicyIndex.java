package io.bloomgate.tables.cache;

import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.Arrays;

/** A policy's rules in order of precedence, ready to be searched. Immutable. */
public final class PolicyIndex {
  private final Policy policy;
  private final int[] ranking;
  private final Rule[] ranked;

  public PolicyIndex(Policy policy) {
    this.policy = policy;
    this.ranking = policy.ranking();
    this.ranked = Arrays.stream(ranking).mapToObj(policy.rules()::get).toArray(Rule[]::new);
  }

  public Policy policy() {
    return policy;
  }

  /** The winning rule's index in the policy, or {@link Policy#NO_RULE}. */
  public int winner(long[] key) {
    return indexAt(winningRank(key));
  }

  /** How many rules come before the winner; all of them if none matches. */
  int winningRank(long[] key) {
    int rank = 0;
    while (rank < ranked.length && !ranked[rank].matches(key)) {
      rank++;
    }
    return rank;
  }

  int indexAt(int rank) {
    return rank == ranking.length ? Policy.NO_RULE : ranking[rank];
  }

  Rule ruleAt(int rank) {
    return ranked[rank];
  }
}
