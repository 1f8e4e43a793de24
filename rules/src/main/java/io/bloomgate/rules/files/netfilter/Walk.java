package io.bloomgate.rules.files.netfilter;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.netfilter.Chains.Chain;
import io.bloomgate.rules.files.netfilter.Chains.ChainRule;
import io.bloomgate.rules.files.netfilter.RuleParser.Parsed;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.files.ruleset.RuleList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Flattens chains into one list in which the first match wins, with every packet's fate unchanged.
 *
 * <p>A jump becomes the other chain's rules, narrowed to the packets that jump. Those that none of
 * them matches fall to the rules below, just as they would return. A {@code RETURN} becomes all
 * that follows the jump, down to the policy, narrowed to the packets that return:
 *
 * <pre>
 * -A FORWARD -p tcp -j WEB         tcp from 10/8, port 23: accept    (the RETURN, then line 2)
 * -A FORWARD --dport 23 -j ACCEPT  tcp from 10/8: the policy
 * -A WEB -s 10.0.0.0/8 -j RETURN   tcp: drop
 * -A WEB -j DROP                   port 23: accept
 * </pre>
 */
final class Walk {
  private static final int MAX_DEPTH = 500;
  private static final long MAX_STEPS = 20_000_000;

  /** Where a packet goes on when the chain that it jumped to returns. */
  private record Caller(Chain chain, int next, Caller outer) {}

  private final Chains chains;
  private final RuleParser parser;
  private final RuleList rules;
  private final Source source;

  /** Null for a rule that was left out. */
  private final Map<Origin, Parsed> parsed = new HashMap<>();

  private final Map<String, Integer> copies = new HashMap<>();
  private String start;
  private String policyName;
  private long steps;

  Walk(Chains chains, RuleParser parser, RuleList rules, Source source) {
    this.chains = chains;
    this.parser = parser;
    this.rules = rules;
    this.source = source;
  }

  void from(String chain, boolean ipv6) {
    start = chain;
    policyName = "policy-" + (ipv6 ? "ipv6" : "ipv4");
    Packets family = ipv6 ? Packets.IPV6 : Packets.IPV4;
    if (chains.has(chain)) {
      run(new Caller(chains.named(chain), 0, null), family, 0);
    }
    if (chains.dropsSince(chain) > 0) {
      addPolicy(family);
    }
  }

  int rulesMet() {
    return parsed.size();
  }

  private void run(Caller at, Packets within, int depth) {
    List<ChainRule> body = at.chain.rules();
    for (int i = at.next; i < body.size(); i++) {
      Origin origin = body.get(i).origin();
      Parsed rule = parse(body.get(i));
      if (rule == null) {
        continue;
      }
      steps += (long) within.regions().size() * Math.max(1, rule.packets().regions().size());
      if (depth > MAX_DEPTH || steps > MAX_STEPS) {
        throw new InputException(
            source.at(
                "line " + origin.line(),
                "the chains form a loop, or jump and return in too many ways to flatten"));
      }
      if (rule.target().equals("RETURN") && rule.packets().equals(Packets.ALL)) {
        return;
      }
      Packets packets = narrowed(within, rule, origin);
      if (packets.isEmpty()) {
        continue;
      }
      switch (rule.target()) {
        case "ACCEPT" -> add(origin, origin.ruleName(), packets, Policy.FORWARD);
        case "DROP", "REJECT" -> add(origin, origin.ruleName(), packets, List.of());
        case "RETURN" -> finish(at.outer, packets, depth + 1);
        default -> {
          Caller back = rule.returns() ? new Caller(at.chain, i + 1, at.outer) : at.outer;
          run(new Caller(chains.named(rule.target()), 0, back), packets, depth + 1);
          if (!rule.returns()) {
            finish(back, packets, depth + 1);
          }
        }
      }
    }
  }

  private Packets narrowed(Packets within, Parsed rule, Origin origin) {
    try {
      return within.and(rule.packets());
    } catch (InputException tooMany) {
      throw new InputException(source.at("line " + origin.line(), tooMany.getMessage()), tooMany);
    }
  }

  /** Decides every one of the packets, which have returned to a caller. */
  private void finish(Caller caller, Packets packets, int depth) {
    for (Caller at = caller; at != null; at = at.outer) {
      run(at, packets, depth);
    }
    addPolicy(packets);
  }

  private Parsed parse(ChainRule rule) {
    if (!parsed.containsKey(rule.origin())) {
      parsed.put(rule.origin(), null);
      boolean denies = !rule.words().contains("ACCEPT");
      rules.read(
          rule.origin(), denies, () -> parsed.put(rule.origin(), parser.parse(rule.words())));
    }
    return parsed.get(rule.origin());
  }

  private void addPolicy(Packets packets) {
    long line = chains.dropsSince(start);
    add(rules.implicit(start, line), policyName, packets, line > 0 ? List.of() : Policy.FORWARD);
  }

  private void add(Origin origin, String name, Packets packets, List<Action> actions) {
    int copy = copies.merge(name, 1, Integer::sum);
    source.atLine(
        origin.line(),
        () -> rules.add(origin, copy == 1 ? name : name + "-" + copy, 0, packets, actions));
  }
}
