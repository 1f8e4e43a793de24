package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Gathers a file in one of Bloomgate's own formats, which may hold named lists. */
public final class WrittenRules {
  private final RuleList flat;
  private final List<WrittenRule> written = new ArrayList<>();
  private final Map<String, NamedList> lists = new HashMap<>();

  public WrittenRules(RuleList flat) {
    this.flat = flat;
  }

  public void add(WrittenRule rule, Origin origin) {
    flat.add(rule.rule(), origin);
    written.add(rule);
  }

  public int size() {
    return written.size();
  }

  public boolean hasList(String name) {
    return lists.containsKey(name);
  }

  /** Adds a list, which holds the rules from an index on. */
  public void addList(NamedList list, int firstRule) {
    if (lists.put(list.name(), list) != null) {
      throw new InputException("list '" + list.name() + "': another list has this name");
    }
    written.subList(firstRule, written.size()).replaceAll(rule -> rule.inList(list.name()));
  }

  /** Ends a file in which ties go by name, or else by the order of its lines. */
  public RuleFile finish(List<Action> defaultActions, boolean tiesGoByName) {
    List<Rule> singles =
        written.stream().filter(WrittenRule::isSingle).map(WrittenRule::rule).toList();
    // New priorities for the single rules would move them past the lists.
    if (!tiesGoByName && !lists.isEmpty() && !PolicyDocument.tiesGoByName(singles)) {
      throw flat.error(
          "in a policy with lists, single rules of one priority must stand in the order of their names");
    }
    List<WrittenRule> rules = tiesGoByName ? written : PolicyDocument.withTiesInOrder(written);
    PolicyDocument document = new PolicyDocument(defaultActions, lists, rules);
    if (!lists.isEmpty()) {
      flatten(document);
    } else if (tiesGoByName && !PolicyDocument.tiesGoByName(flat.rules())) {
      flat.sort(Comparator.comparing(Rule::name));
    }
    return flat.finish(defaultActions).writtenAs(document);
  }

  /** For whoever knows no lists: the rules as they hold, each with a priority of its own. */
  private void flatten(PolicyDocument document) {
    List<WrittenRule> rules = document.rules();
    for (int i = 0; i < rules.size(); i++) {
      flat.rules().set(i, document.bound(rules.get(i)));
    }
    List<Integer> order =
        IntStream.range(0, rules.size())
            .filter(
                i ->
                    rules.get(i).isSingle()
                        || !lists.get(rules.get(i).list()).excludes(rules.get(i).rule()))
            .boxed()
            .sorted(Comparator.comparing(rules::get, document.precedence()))
            .toList();
    flat.keep(order);
    flat.prioritise(index -> order.size() - index);
  }
}
