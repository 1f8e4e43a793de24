package io.bloomgate.controller.policy;

import io.bloomgate.controller.store.RuleLeaves;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.RuleId;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/**
 * A rule as an operator adds or edits it. What is null was not given, and an edit keeps it as it
 * is.
 *
 * @param list {@link io.bloomgate.rules.lists.RuleId#NO_LIST} for a single rule
 * @param switchId empty for any switch
 * @param replace whether it takes the place of the rule that has its name
 */
public record NewRule(
    String list,
    String name,
    Long priority,
    String match,
    String actions,
    OptionalLong switchId,
    Boolean pinned,
    boolean replace) {
  /** {@code held} is the rule that it replaces, and {@code top} a priority above all others. */
  Rule parse(RuleId id, Optional<Rule> held, LongSupplier top) {
    long place =
        priority != null
            ? priority
            : held.map(rule -> (long) rule.priority()).orElseGet(top::getAsLong);
    OptionalLong at =
        switchId != null ? switchId : held.map(Rule::switchId).orElse(OptionalLong.empty());
    boolean pin = pinned != null ? pinned : held.map(Rule::pinned).orElse(false);
    return new RuleLeaves(
            id.list(),
            id.name(),
            place,
            match,
            actions,
            at.isPresent() ? at.getAsLong() : null,
            pin,
            null)
        .parse();
  }
}
