package io.bloomgate.core.policy;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * A change to a policy. What it does not name stays as it is.
 *
 * @param defaultActions empty if they stay
 * @param lists those that are new, or have another place or binding
 * @param removedLists by name; their rules must be among the removed ones
 * @param rules each in place of any that has its id
 * @param removedRules none of which is among {@code rules}
 */
public record PolicyEdit(
    Optional<List<Action>> defaultActions,
    Collection<NamedList> lists,
    Collection<String> removedLists,
    Collection<WrittenRule> rules,
    Collection<RuleId> removedRules) {}
