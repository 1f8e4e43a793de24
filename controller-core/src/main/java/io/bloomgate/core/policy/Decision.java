package io.bloomgate.core.policy;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * What should happen to a packet, and to all that are like it.
 *
 * @param source the rule that decided, or the default actions
 * @param match the packets that are like it, as OpenFlow can state them
 * @param isTransit whether the packet came over a link, and was decided at its first switch
 */
public record Decision(Ranked source, Match match, boolean isTransit) {
  /** The decision to carry a packet on, whatever the policy says. */
  public static Decision inTransit(Match match) {
    return new Decision(Ranked.LAST, match, true);
  }

  /** The rule that decided; empty for the default actions, and for a packet in transit. */
  public Optional<Rule> rule() {
    return source.isDefault() ? Optional.empty() : Optional.of(source.rule());
  }

  /**
   * What is done to a packet that is within any {@link #limit}, with {@code forward} unresolved.
   */
  public List<Action> actions() {
    List<Action> actions = source.rule().actions();
    return limit().isPresent() ? actions.subList(1, actions.size()) : actions;
  }

  public Optional<Action.RateLimit> limit() {
    return limitOf(source.rule().actions());
  }

  /** A rate limit can only be the first action. */
  public static Optional<Action.RateLimit> limitOf(List<Action> actions) {
    return !actions.isEmpty() && actions.getFirst() instanceof Action.RateLimit limit
        ? Optional.of(limit)
        : Optional.empty();
  }

  /** Whether an entry for one would serve for the other, and be counted for the same rule. */
  public boolean agreesWith(Decision other) {
    return source.hits().equals(other.source.hits())
        && source.rule().actions().equals(other.source.rule().actions());
  }

  /** The same decision for some of its packets. */
  public Decision narrowedTo(Match part) {
    return new Decision(source, part, isTransit);
  }

  /** The same decision for those of its packets that agree with a key in these fields. */
  public Decision fixing(Collection<Field> fields, long[] key) {
    Match.Builder part = match.toBuilder();
    fields.forEach(field -> part.exactAsIn(field, key));
    return narrowedTo(part.build());
  }

  /** What decided, for messages. */
  public String reason() {
    return rule()
        .map(decided -> "rule '" + decided.name() + "'")
        .orElse(isTransit ? "a path to a host" : "the default actions");
  }
}
