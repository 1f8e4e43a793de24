package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.PolicyEdit;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.review.PolicyDiff;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/** Says in a line what an edit does. */
final class Summaries {
  private Summaries() {}

  /** {@code replaced} are the rules that it removes or edits, as they were. */
  static String of(PolicyEdit edit, PolicyInForce before, List<WrittenRule> replaced) {
    List<String> parts = new ArrayList<>();
    edit.removedLists().forEach(list -> parts.add("removed list '" + list + "'"));
    for (NamedList list : edit.lists()) {
      String verb =
          before.lists().containsKey(list.name()) ? "moved list '%s' to" : "added list '%s' at";
      parts.add(verb.formatted(list.name()) + " priority " + list.priority() + bindingOf(list));
    }
    if (parts.size() > 3) {
      int lists = parts.size();
      parts.clear();
      parts.add("changed " + lists + " lists");
    }
    Predicate<WrittenRule> byPriority =
        rule -> edit.rules().size() == 1 || (rule.isSingle() && !before.lists().isEmpty());
    PolicyDiff diff = PolicyDiff.between(replaced, List.copyOf(edit.rules()), byPriority);
    if (diff.changes().size() == 1) {
      PolicyDiff.Change only = diff.changes().getFirst();
      String verb = only.before() == null ? "added" : only.after() == null ? "removed" : "changed";
      parts.add(
          verb + " rule '" + Objects.requireNonNullElse(only.after(), only.before()).id() + "'");
    } else if (!diff.changes().isEmpty()) {
      parts.add(
          "rules: %d added, %d removed, %d changed"
              .formatted(diff.added(), diff.removed(), diff.changed()));
    }
    edit.defaultActions()
        .filter(actions -> !actions.equals(before.defaultActions()))
        .ifPresent(actions -> parts.add("default actions: " + RuleText.formatActions(actions)));
    return parts.isEmpty() ? StoredPolicy.NOTHING_CHANGED : String.join("; ", parts);
  }

  private static String bindingOf(NamedList list) {
    return list.switchId().stream()
            .mapToObj(id -> ", switch " + Long.toUnsignedString(id))
            .findAny()
            .orElse("")
        + list.inPort().stream().mapToObj(port -> ", port " + port).findAny().orElse("");
  }
}
