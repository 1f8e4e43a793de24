package io.bloomgate.rules.lists;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A policy as it is stored. Lists and single rules share one scale of priorities, and ties go by
 * name, so the order in which they are written here means nothing.
 *
 * @param defaultActions for packets that match no rule
 * @param lists by name
 * @param rules the single ones, and those of the lists
 */
public record PolicyDocument(
    List<Action> defaultActions, Map<String, NamedList> lists, List<WrittenRule> rules) {
  public static final PolicyDocument OPEN = of(Policy.OPEN);
  public static final PolicyDocument DROP_ALL = of(new Policy(List.of(), List.of()));

  /** A policy of single rules, with its order of precedence. */
  public static PolicyDocument of(Policy policy) {
    List<WrittenRule> rules = policy.rules().stream().map(WrittenRule::single).toList();
    return new PolicyDocument(policy.defaultActions(), Map.of(), withTiesInOrder(rules));
  }

  /**
   * The rules, such that among equals the first wins. If their names would say otherwise, every
   * rule of that list gets a priority of its own.
   */
  public static List<WrittenRule> withTiesInOrder(List<WrittenRule> rules) {
    List<WrittenRule> ordered = new ArrayList<>(rules);
    Map<String, List<Integer>> places = new HashMap<>();
    for (int i = 0; i < rules.size(); i++) {
      places.computeIfAbsent(rules.get(i).list(), list -> new ArrayList<>()).add(i);
    }
    for (List<Integer> group : places.values()) {
      List<Rule> members = group.stream().map(place -> rules.get(place).rule()).toList();
      int[] ranking = tiesGoByName(members) ? new int[0] : new Policy(members, List.of()).ranking();
      for (int rank = 0; rank < ranking.length; rank++) {
        int place = group.get(ranking[rank]);
        ordered.set(
            place,
            rules.get(place).with(members.get(ranking[rank]).withPriority(ranking.length - rank)));
      }
    }
    return ordered;
  }

  /** Whether rules of equal priority stand in the order of their names. */
  public static boolean tiesGoByName(List<Rule> rules) {
    Map<Integer, String> lastName = new HashMap<>();
    for (Rule rule : rules) {
      String before = lastName.put(rule.priority(), rule.name());
      if (before != null && before.compareTo(rule.name()) > 0) {
        return false;
      }
    }
    return true;
  }

  /** From the rule that beats all others down. */
  public Comparator<WrittenRule> precedence() {
    return Comparator.comparingInt(this::placeOf)
        .reversed()
        .thenComparing(WrittenRule::compareTied);
  }

  /** A rule's priority on the shared scale. */
  public int placeOf(WrittenRule rule) {
    return rule.isSingle() ? rule.rule().priority() : lists.get(rule.list()).priority();
  }

  /** A rule as it holds, within its list's switch and port. */
  public Rule bound(WrittenRule rule) {
    return rule.isSingle() ? rule.rule() : lists.get(rule.list()).bind(rule.rule());
  }

  /** The policy with a list of these rules, in place of any list of that name. */
  public PolicyDocument withList(NamedList list, List<WrittenRule> members) {
    Map<String, NamedList> named = new HashMap<>(lists);
    named.put(list.name(), list);
    Stream<WrittenRule> others = rules.stream().filter(rule -> !rule.list().equals(list.name()));
    return new PolicyDocument(
        defaultActions,
        named,
        Stream.concat(others, members.stream().map(rule -> rule.inList(list.name()))).toList());
  }
}
