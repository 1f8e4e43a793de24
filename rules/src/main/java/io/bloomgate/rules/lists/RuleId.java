package io.bloomgate.rules.lists;

import java.util.List;

/**
 * What tells the rules of a policy apart.
 *
 * @param list {@link #NO_LIST} for a single rule
 * @param name unique in the list, or among the single rules
 */
public record RuleId(String list, String name) {
  public static final String NO_LIST = "";

  /** The rules that a full name can mean, the likelier first: a single rule may have a slash. */
  public static List<RuleId> meantBy(String fullName) {
    int slash = fullName.indexOf('/');
    RuleId single = new RuleId(NO_LIST, fullName);
    return slash <= 0
        ? List.of(single)
        : List.of(single, new RuleId(fullName.substring(0, slash), fullName.substring(slash + 1)));
  }

  /** The full name, such as {@code web} or {@code blocklist/r0000012}. */
  @Override
  public String toString() {
    return list.isEmpty() ? name : list + "/" + name;
  }
}
