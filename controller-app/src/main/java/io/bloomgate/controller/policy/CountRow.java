package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.rules.lists.RuleId;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One rule's counts at one node, as they are saved and shared. The default actions have no name.
 */
record CountRow(String list, String name, long match, long packets, long bytes, long lastMillis) {
  /** What this node has counted, for the rules that have had a packet. */
  static List<CountRow> allOf(PolicyInForce policy) {
    return Stream.concat(policy.rules().stream(), Stream.of(policy.otherwise()))
        .filter(rule -> rule.hits().own().packets() > 0)
        .map(CountRow::of)
        .toList();
  }

  private static CountRow of(Ranked rule) {
    Hits.Count count = rule.hits().own();
    RuleId id = rule.written().id();
    return new CountRow(
        id.list(), id.name(), matchOf(rule), count.packets(), count.bytes(), count.lastMillis());
  }

  /** An imported rule's name is its place, which may be another's since the row was made. */
  private static long matchOf(Ranked rule) {
    return rule.written().origin().isEmpty()
        ? 0
        : rule.written().rule().match().pattern().fingerprint();
  }

  Optional<Hits> hitsIn(PolicyBook book) {
    return (name.isEmpty()
            ? Optional.of(book.inForce().otherwise())
            : book.find(new RuleId(list, name)))
        .filter(rule -> matchOf(rule) == match)
        .map(Ranked::hits);
  }
}
