package io.bloomgate.core.policy;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import java.util.List;
import java.util.Optional;

/**
 * One version of the policy, as it is applied where a packet enters the network. Immutable.
 *
 * <p>A rule's switch is searched as if it were the packet's metadata, which no policy may match, so
 * one index serves every switch.
 */
public final class PolicyInForce {
  private final Policy policy;
  private final long version;
  private final boolean namesSwitches;
  private final PolicyIndex index;

  public PolicyInForce(Policy policy, long version) {
    this.policy = policy;
    this.version = version;
    this.namesSwitches = policy.rules().stream().anyMatch(rule -> rule.switchId().isPresent());
    List<Rule> rules = policy.rules().stream().map(PolicyInForce::withSwitchAsMetadata).toList();
    this.index = new PolicyIndex(new Policy(rules, policy.defaultActions()));
  }

  /** For the lab, which has indexed the rules already, and where every rule holds. */
  public PolicyInForce(PolicyIndex index) {
    this.policy = index.policy();
    this.version = 0;
    this.namesSwitches = false;
    this.index = index;
  }

  public Policy policy() {
    return policy;
  }

  public long version() {
    return version;
  }

  public PolicyIndex index() {
    return index;
  }

  /** ARP and neighbour discovery are how the controller finds hosts, so it sees them all. */
  public static boolean bypassesPolicy(long[] key) {
    return Field.ETH_TYPE.get(key) == EtherType.ARP || Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key);
  }

  /** The key by which the index is searched for a packet at a switch. */
  public long[] searched(long switchId, long[] key) {
    if (!namesSwitches) {
      return key;
    }
    long[] searched = key.clone();
    Field.METADATA.set(searched, switchId);
    return searched;
  }

  /** The bits that any entry for a packet must fix, and some more. */
  public Mask required(long[] key, Mask more) {
    long[] bits = more.toArray(Keys.WORDS);
    if (namesSwitches) {
      Field.METADATA.set(bits, -1L);
    }
    // No entry may swallow neighbour discovery.
    if (Prerequisite.IPV6.isMetBy(key)) {
      Field.IP_PROTO.set(bits, -1L);
    }
    if (Prerequisite.ICMPV6.isMetBy(key)) {
      Field.ICMPV6_TYPE.set(bits, -1L);
    }
    return Mask.of(bits);
  }

  /** The decision of the rule at an index, or {@link Policy#NO_RULE}, for packets that it wins. */
  public Decision decision(int rule, Match searched) {
    Match.Builder match = WireMatches.stated(searched);
    return new Decision(
        rule == Policy.NO_RULE ? Optional.empty() : Optional.of(policy.rules().get(rule)),
        (namesSwitches ? match.wildcard(Field.METADATA) : match).build(),
        policy.actionsOf(rule),
        false);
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
