package io.bloomgate.controller.store;

import io.bloomgate.rules.lists.RuleId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;

/**
 * One direction of a {@link Change}.
 *
 * @param put the default actions, and the lists and rules that are added or replaced
 * @param removedLists by name
 * @param removedRules those of the removed lists among them
 */
public record Patch(Change.Part put, Set<String> removedLists, Set<RuleId> removedRules) {
  static Patch between(Change.Part from, Change.Part to) {
    Set<String> lists =
        from.lists().stream().map(ListLeaves::name).collect(Collectors.toCollection(HashSet::new));
    to.lists().forEach(list -> lists.remove(list.name()));
    Set<RuleId> rules =
        from.rules().stream().map(RuleLeaves::id).collect(Collectors.toCollection(HashSet::new));
    to.rules().forEach(rule -> rules.remove(rule.id()));
    return new Patch(to, lists, rules);
  }

  public int size() {
    return put.rules().size() + removedRules.size();
  }

  /** A whole policy with this patch made. */
  public ContainerNode appliedTo(Node policy) {
    Change.Part whole = Change.between(Node.of(null), policy).after();
    Map<String, ListLeaves> lists = new HashMap<>();
    Stream.concat(whole.lists().stream(), put.lists().stream())
        .forEach(list -> lists.put(list.name(), list));
    lists.keySet().removeAll(removedLists);
    Map<RuleId, RuleLeaves> rules = new HashMap<>();
    Stream.concat(whole.rules().stream(), put.rules().stream())
        .forEach(rule -> rules.put(rule.id(), rule));
    rules.keySet().removeAll(removedRules);
    return PolicyNodes.of(put.defaultActions(), lists.values(), rules.values());
  }
}
