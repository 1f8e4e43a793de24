package io.bloomgate.tables.control;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import io.bloomgate.tables.cache.Cut;
import io.bloomgate.tables.cache.EntryCutter;
import io.bloomgate.tables.cache.PolicyIndex;
import java.util.List;

/**
 * Applies one version of the policy where a packet enters the network.
 *
 * <p>A rule's switch is searched as if it were the packet's metadata, which no policy may match, so
 * one index serves every switch.
 */
final class Decider {
  private final Policy policy;
  private final long version;
  private final boolean namesSwitches;
  private final EntryCutter cutter;

  Decider(Policy policy, long version) {
    this.policy = policy;
    this.version = version;
    this.namesSwitches = policy.rules().stream().anyMatch(rule -> rule.switchId().isPresent());
    List<Rule> rules = policy.rules().stream().map(Decider::withSwitchAsMetadata).toList();
    this.cutter = new EntryCutter(new PolicyIndex(new Policy(rules, policy.defaultActions())));
  }

  long version() {
    return version;
  }

  /** ARP and neighbour discovery are how the controller finds hosts, so it sees them all. */
  static boolean bypassesPolicy(long[] key) {
    return Field.ETH_TYPE.get(key) == EtherType.ARP || Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key);
  }

  /** A packet that came over a link was decided at its first switch, and is only carried. */
  static Decision inTransit(long[] key) {
    Match.Builder match = Match.builder();
    List.of(Field.IN_PORT, Field.ETH_TYPE, Field.ETH_DST).forEach(f -> match.exactAsIn(f, key));
    return new Decision("a path to a host", match.build(), Policy.FORWARD);
  }

  Decision atEdge(long switchId, long[] key) {
    return decide(cutter.cut(searched(switchId, key), requiredBits(key)), key);
  }

  /** The decision for a cached entry's packet, under the entry's own mask if that is still safe. */
  Decision again(long switchId, long[] key, Match held) {
    Mask mask = held.pattern().mask();
    return decide(cutter.recut(searched(switchId, key), requiredBits(key), mask), key);
  }

  private long[] searched(long switchId, long[] key) {
    long[] searched = key.clone();
    Field.METADATA.set(searched, namesSwitches ? switchId : 0);
    return searched;
  }

  private Decision decide(Cut cut, long[] key) {
    List<Action> intent = policy.actionsOf(cut.rule());
    Match.Builder match = WireMatches.stated(cut.match()).wildcard(Field.METADATA);
    if (Paths.forwardAt(intent) >= 0) {
      match.exactAsIn(Field.ETH_DST, key);
    }
    String reason =
        cut.rule() == Policy.NO_RULE
            ? "the default actions"
            : "rule '" + policy.rules().get(cut.rule()).name() + "'";
    return new Decision(reason, match.build(), intent);
  }

  private Mask requiredBits(long[] key) {
    long[] bits = Keys.empty();
    Field.IN_PORT.set(bits, -1L);
    Field.METADATA.set(bits, namesSwitches ? -1L : 0);
    // No entry may swallow neighbour discovery.
    Field.IP_PROTO.set(bits, Prerequisite.IPV6.isMetBy(key) ? -1L : 0);
    Field.ICMPV6_TYPE.set(bits, Prerequisite.ICMPV6.isMetBy(key) ? -1L : 0);
    return Mask.of(bits);
  }

  private static Rule withSwitchAsMetadata(Rule rule) {
    if (rule.switchId().isEmpty()) {
      return rule;
    }
    return new Rule(
        rule.name(),
        rule.priority(),
        rule.match().toBuilder().exact(Field.METADATA, rule.switchId().getAsLong()).build(),
        rule.sourcePorts(),
        rule.destinationPorts(),
        rule.actions(),
        rule.switchId());
  }
}
