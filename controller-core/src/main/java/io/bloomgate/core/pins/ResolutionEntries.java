package io.bloomgate.core.pins;

import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.WireMatches;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.List;

/**
 * The entries that decide ARP and neighbour discovery, between the cache and the pins. They are
 * always installed, so that hosts find each other while the controller is away.
 */
final class ResolutionEntries {
  private static final int MOST_RULES = 1_000;

  private ResolutionEntries() {}

  /** Highest first. Rules that would take over a quarter of the table are left to the cache. */
  static List<Flow> at(long switchId, PolicyInForce policy, Layout layout, int room) {
    List<Rule> rules =
        policy.resolutionRules().stream()
            .filter(rule -> rule.switchId().orElse(switchId) == switchId)
            .toList();
    int priority = Pins.GUARD_PRIORITY - 1;
    if (rules.size() > PolicyInForce.RESOLUTION.size() + Math.min(MOST_RULES, room / 4)) {
      return PolicyInForce.RESOLUTION.stream()
          .map(match -> Pins.guard(match, Pins.GUARD_PRIORITY - 1))
          .toList();
    }
    List<Flow> flows = new ArrayList<>();
    for (Rule rule : rules) {
      for (Match match : WireMatches.around(rule)) {
        boolean whole =
            WireMatches.isWhole(rule) && Layout.fieldsToRestore(rule.actions()).isEmpty();
        flows.add(
            whole
                ? new Flow(
                    match, priority, Cookies.PIN, layout.handOver(rule.actions(), Keys.empty()))
                : Pins.guard(match, priority));
      }
      priority--;
    }
    return flows;
  }
}
