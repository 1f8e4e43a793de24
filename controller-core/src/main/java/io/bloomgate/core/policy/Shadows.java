package io.bloomgate.core.policy;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds that a rule can win no packet. It cuts the rule into pieces around those above it, and
 * gives up after some steps, so it may overlook a shadow of many rules but never reports a false
 * one.
 */
public final class Shadows {
  private static final int MOST_STEPS = 128;

  private final OverlapTree tree;
  private final Ranked rule;
  private final Set<Ranked> casters = new LinkedHashSet<>();
  private int steps;

  private Shadows(OverlapTree tree, Ranked rule) {
    this.tree = tree;
    this.rule = rule;
  }

  /** Rules above this one that together take all its packets; none if some reach it. */
  public static List<Ranked> over(Ranked rule, PolicyInForce policy) {
    Shadows search = new Shadows(policy.tree(), rule);
    Query whole = Query.of(rule.searched());
    // One rule that takes them all takes this packet, and few rules take any one packet.
    Ranked single =
        policy
            .tree()
            .findAbove(rule, whole.corner(), other -> Query.of(other.searched()).covers(whole));
    if (single != null) {
      return List.of(single);
    }
    return search.isCovered(whole) ? List.copyOf(search.casters) : List.of();
  }

  private boolean isCovered(Query piece) {
    if (piece.isEmpty()) {
      return true;
    }
    Ranked other = ++steps > MOST_STEPS ? null : tree.findAbove(rule, piece, any -> true);
    if (other == null) {
      return false;
    }
    Query above = Query.of(other.searched());
    if (above.covers(piece)) {
      casters.add(other);
      return true;
    }
    return piece.halvedAround(above).stream().allMatch(this::isCovered);
  }
}
