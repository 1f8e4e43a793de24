package io.bloomgate.core.policy;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.Comparator;
import java.util.List;

/**
 * A rule with its place in the order of precedence. The place does not depend on the other rules,
 * so an edit leaves theirs alone.
 */
public final class Ranked {
  private static final long PRIORITY = Integer.MAX_VALUE;

  /** As {@code policy show} lists them: by priority, whatever their tier. */
  public static final Comparator<Ranked> AS_WRITTEN =
      (one, other) -> order(one.level & PRIORITY, other.level & PRIORITY, one, other);

  /** From the rule that beats all others down. */
  public static final Comparator<Ranked> PRECEDENCE =
      (one, other) -> order(one.level, other.level, one, other);

  /** A higher tier beats a lower one, whatever the priorities. */
  enum Tier {
    DEFAULT(0),
    ORDINARY(1),
    LETS_RESOLUTION_BY(2),
    NAMES_RESOLUTION(3);

    private final long base;

    Tier(long height) {
      base = height << Integer.SIZE;
    }
  }

  /** Comes after every rule. */
  static final Ranked LAST = otherwise(Policy.FORWARD, Hits.NOBODY);

  /** The tier above the priority. */
  final long level;

  private final WrittenRule written;
  private final Rule rule;
  private final Rule searched;
  private final Hits hits;
  private final int number;

  /**
   * Gives a rule a place.
   *
   * @param rule as it holds, within its list's switch and port
   * @param searched as the index sees it; null if it takes no packet
   */
  Ranked(
      WrittenRule written,
      Rule rule,
      Rule searched,
      Tier tier,
      int priority,
      Hits hits,
      int number) {
    this.written = written;
    this.rule = rule;
    this.searched = searched;
    this.level = tier.base | priority;
    this.hits = hits;
    this.number = number;
  }

  /** A rule that holds, and is searched, just as it is written. */
  static Ranked plain(Rule rule, Tier tier, int priority, Hits hits, int number) {
    return new Ranked(WrittenRule.single(rule), rule, rule, tier, priority, hits, number);
  }

  /** The default actions, as a rule below all others. */
  static Ranked otherwise(List<Action> actions, Hits hits) {
    return plain(Rule.of("", 0, Match.ANY, actions), Tier.DEFAULT, 0, hits, Policy.NO_RULE);
  }

  private static int order(long oneLevel, long otherLevel, Ranked one, Ranked other) {
    return oneLevel != otherLevel
        ? Long.compare(otherLevel, oneLevel)
        : WrittenRule.compareTied(one.written, other.written);
  }

  public boolean beats(Ranked other) {
    return order(level, other.level, this, other) < 0;
  }

  public WrittenRule written() {
    return written;
  }

  /** The rule under its full name, within its list's switch and port. */
  public Rule rule() {
    return rule;
  }

  /** The same, with its switch as the packet's metadata. It must not be {@link #isExcluded}. */
  public Rule searched() {
    return searched;
  }

  /** Whether it names another switch or port than its list does, and so takes no packet. */
  public boolean isExcluded() {
    return searched == null;
  }

  public boolean isDefault() {
    return isIn(Tier.DEFAULT);
  }

  /** Whether it is one of those that decide ARP and neighbour discovery. */
  public boolean decidesResolution() {
    return isIn(Tier.LETS_RESOLUTION_BY) || isIn(Tier.NAMES_RESOLUTION);
  }

  private boolean isIn(Tier tier) {
    return (level & ~PRIORITY) == tier.base;
  }

  public Hits hits() {
    return hits;
  }

  /**
   * Its index in a {@link PolicyIndex}'s policy, else a serial number; or {@link Policy#NO_RULE}.
   */
  public int number() {
    return number;
  }
}
