package io.bloomgate.rules.lists;

import io.bloomgate.rules.Rule;

/**
 * A rule as it stands in a policy.
 *
 * @param list the list that holds it, or {@link RuleId#NO_LIST}
 * @param rule without its list's switch and port
 * @param origin the file and line that it was imported from, or empty
 */
public record WrittenRule(String list, Rule rule, String origin) {
  public static WrittenRule single(Rule rule) {
    return new WrittenRule(RuleId.NO_LIST, rule, "");
  }

  public RuleId id() {
    return new RuleId(list, rule.name());
  }

  public boolean isSingle() {
    return list.isEmpty();
  }

  public WrittenRule inList(String name) {
    return new WrittenRule(name, rule, origin);
  }

  public WrittenRule with(Rule replacement) {
    return new WrittenRule(list, replacement, origin);
  }

  /** Orders rules that have one place on the shared scale: single ones first, then list by list. */
  public static int compareTied(WrittenRule one, WrittenRule other) {
    int order = one.list.compareTo(other.list);
    order = order != 0 ? order : Integer.compare(other.rule.priority(), one.rule.priority());
    return order != 0 ? order : one.rule.name().compareTo(other.rule.name());
  }
}
