package io.bloomgate.core.policy;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * What should happen to a packet, and to all that are like it.
 *
 * @param rule the rule that decided; empty for the default actions, and for a packet in transit
 * @param match the packets that are like it, as OpenFlow can state them
 * @param actions with {@code forward} not yet resolved
 * @param isTransit whether the packet came over a link, and was decided at its first switch
 */
public record Decision(Optional<Rule> rule, Match match, List<Action> actions, boolean isTransit) {
  /** The decision to carry a packet on, whatever the policy says. */
  public static Decision inTransit(Match match) {
    return new Decision(Optional.empty(), match, Policy.FORWARD, true);
  }

  /** The same decision for some of its packets. */
  public Decision narrowedTo(Match part) {
    return new Decision(rule, part, actions, isTransit);
  }

  /** The same decision for those of its packets that agree with a key in these fields. */
  public Decision fixing(Collection<Field> fields, long[] key) {
    Match.Builder part = match.toBuilder();
    fields.forEach(field -> part.exactAsIn(field, key));
    return narrowedTo(part.build());
  }

  /** What decided, for messages. */
  public String reason() {
    return rule.map(decided -> "rule '" + decided.name() + "'")
        .orElse(isTransit ? "a path to a host" : "the default actions");
  }
}
