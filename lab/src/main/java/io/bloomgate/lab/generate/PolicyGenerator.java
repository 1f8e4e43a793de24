package io.bloomgate.lab.generate;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Sample policies whose winning rule shows in each delivered packet. */
public final class PolicyGenerator {
  /** More prefixes of the Internet's lengths than this hardly fit side by side. */
  public static final int MAX_RULES = 1_000_000;

  private static final int LONGEST = 24;
  private static final int DSCP_VALUES = 63;

  private PolicyGenerator() {}

  /** IPv4 prefixes that do not overlap. Each marks its packets with a DSCP from 1, and forwards. */
  public static Policy markedPrefixes(long seed, int count) {
    if (count > MAX_RULES) {
      throw new IllegalArgumentException("a sample policy has at most " + MAX_RULES + " rules");
    }
    RouteGenerator prefixes = new RouteGenerator(seed, false);
    BitSet taken = new BitSet(1 << LONGEST);
    List<Rule> rules = new ArrayList<>();
    while (rules.size() < count) {
      Route route = prefixes.scattered();
      int from = (int) (route.low() >>> (32 - LONGEST));
      int to = from + (1 << (LONGEST - route.length()));
      if (taken.get(from, to).isEmpty()) {
        taken.set(from, to);
        Action mark = new Action.SetField(Field.IP_DSCP, 0, 1 + rules.size() % DSCP_VALUES);
        String name = "prefix-" + (rules.size() + 1);
        rules.add(
            Rule.of(name, route.length(), route.match(), List.of(mark, new Action.Forward())));
      }
    }
    return new Policy(rules, Policy.FORWARD);
  }
}
