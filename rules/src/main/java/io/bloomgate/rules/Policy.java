package io.bloomgate.rules;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What should happen to every packet.
 *
 * @param rules in the order in which they were written
 * @param defaultActions for packets that match no rule
 */
public record Policy(List<Rule> rules, List<Action> defaultActions) {
  public static final List<Action> FORWARD = List.of(new Action.Forward());

  /** No policy: hosts simply reach each other. */
  public static final Policy OPEN = new Policy(List.of(), FORWARD);

  /** The index that stands for "no rule matches". */
  public static final int NO_RULE = -1;

  public Policy {
    rules = List.copyOf(rules);
    defaultActions = List.copyOf(defaultActions);
  }

  /** The rules' indexes, from the one that beats all others down. */
  public int[] ranking() {
    return IntStream.range(0, rules.size())
        .boxed()
        .sorted(Comparator.comparingInt((Integer i) -> rules.get(i).priority()).reversed())
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** The winning rule's index or {@link #NO_RULE}: the reference for every quicker search. */
  public int linearSearch(long[] key) {
    int winner = NO_RULE;
    for (int i = 0; i < rules.size(); i++) {
      Rule rule = rules.get(i);
      if ((winner == NO_RULE || rule.priority() > rules.get(winner).priority())
          && rule.matches(key)) {
        winner = i;
      }
    }
    return winner;
  }

  /** The actions of the rule at an index, or the default ones for {@link #NO_RULE}. */
  public List<Action> actionsOf(int index) {
    return index == NO_RULE ? defaultActions : rules.get(index).actions();
  }
}
