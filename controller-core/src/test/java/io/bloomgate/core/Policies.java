package io.bloomgate.core;

import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Small policies, written as {@code "match -> actions"} from the highest rule down. */
final class Policies {
  private Policies() {}

  /** A rule that starts with {@code pin} is pinned. */
  static Policy of(String defaultActions, String... lines) {
    List<Rule> rules = new ArrayList<>();
    for (String line : lines) {
      String[] parts = line.replaceFirst("^pin ", "").split(" -> ", 2);
      Rule rule =
          RuleText.parseRule(
              line, lines.length - rules.size(), parts[0], parts[1], OptionalLong.empty());
      rules.add(rule.withPinned(line.startsWith("pin ")));
    }
    Policy policy = new Policy(rules, RuleText.parseActions(defaultActions));
    PolicyCheck.check(policy);
    return policy;
  }

  /** A rule of its own for each of so many destinations, from 0.0.0.1 on. */
  static Policy byDestination(int count) {
    return of(
        "drop",
        IntStream.rangeClosed(1, count)
            .mapToObj(n -> "ip,ipv4_dst=0.0.%d.%d -> forward".formatted(n >> 8, n & 0xff))
            .toArray(String[]::new));
  }
}
