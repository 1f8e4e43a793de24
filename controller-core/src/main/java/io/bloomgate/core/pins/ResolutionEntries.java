package io.bloomgate.core.pins;

import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.policy.WireMatches;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The entries that decide ARP and neighbour discovery, between the cache and the pins. They are
 * always installed, so that hosts find each other while the controller is away.
 */
final class ResolutionEntries {
  private static final int MOST_RULES = 1_000;

  private ResolutionEntries() {}

  /** Highest first. Rules that would take over a quarter of the table are left to the cache. */
  static Map<Flow, Hits> at(long switchId, PolicyInForce policy, Layout layout, int room) {
    List<Ranked> rules =
        policy.resolutionRules().stream()
            .filter(rule -> rule.rule().switchId().orElse(switchId) == switchId)
            .toList();
    int priority = Pins.GUARD_PRIORITY - 1;
    Map<Flow, Hits> flows = new LinkedHashMap<>();
    if (rules.size() > PolicyInForce.RESOLUTION.size() + Math.min(MOST_RULES, room / 4)) {
      for (Match match : PolicyInForce.RESOLUTION) {
        flows.put(Pins.guard(match, priority), Hits.NOBODY);
      }
      return flows;
    }
    for (Ranked ranked : rules) {
      Rule rule = ranked.rule();
      for (Match match : WireMatches.around(rule)) {
        if (WireMatches.isWhole(rule) && Pins.canHold(rule)) {
          Instructions actions = layout.handOver(rule.actions(), Keys.empty());
          flows.put(new Flow(match, priority, Cookies.PIN, actions), ranked.hits());
        } else {
          flows.put(Pins.guard(match, priority), Hits.NOBODY);
        }
      }
      priority--;
    }
    return flows;
  }
}
