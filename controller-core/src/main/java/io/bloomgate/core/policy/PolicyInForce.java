package io.bloomgate.core.policy;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One version of the policy, as it is applied where a packet enters the network. Immutable.
 *
 * <p>A rule's switch is searched as if it were the packet's metadata, which no policy may match, so
 * one index serves every switch.
 *
 * <p>Hosts need ARP and neighbour discovery to reach anything, so only a rule that names those
 * packets decides them. Such rules are ranked first, and right behind them come rules that forward
 * the rest of those packets.
 */
public final class PolicyInForce {
  /** ARP, and IPv6's neighbour solicitation and advertisement. */
  public static final List<Match> RESOLUTION =
      Stream.of("arp", "icmp6,icmpv6_type=135", "icmp6,icmpv6_type=136")
          .map(RuleText::parseMatch)
          .toList();

  /** The name of the rules that let those packets by. */
  public static final String LET_BY = "ARP and neighbour discovery";

  private final Policy policy;
  private final long version;
  private final boolean namesSwitches;

  /** The rules as they were written, in the order in which the index was given them. */
  private final List<Rule> rules;

  private final int resolutionRules;
  private final PolicyIndex index;

  /**
   * The bits of an IP packet's key that some rule looks at, those for neighbour discovery apart.
   */
  private final long[] lookedAt = Keys.empty();

  public PolicyInForce(Policy policy, long version) {
    this.policy = policy;
    this.version = version;
    this.namesSwitches = policy.rules().stream().anyMatch(rule -> rule.switchId().isPresent());
    rules =
        new ArrayList<>(policy.rules().stream().filter(PolicyInForce::namesResolution).toList());
    rules.sort(Comparator.comparingInt(Rule::priority).reversed());
    RESOLUTION.forEach(match -> rules.add(Rule.of(LET_BY, 0, match, Policy.FORWARD)));
    resolutionRules = rules.size();
    policy.rules().stream().filter(rule -> !namesResolution(rule)).forEach(rules::add);
    rules.subList(resolutionRules, rules.size()).forEach(this::noteFieldsOf);
    List<Rule> searched = IntStream.range(0, rules.size()).mapToObj(this::asSearched).toList();
    this.index = new PolicyIndex(new Policy(searched, policy.defaultActions()));
  }

  /** For the lab, which has indexed the rules already, and where each holds as it is written. */
  public PolicyInForce(PolicyIndex index) {
    this.policy = index.policy();
    this.version = 0;
    this.namesSwitches = false;
    this.rules = policy.rules();
    this.resolutionRules = 0;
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

  /** The rules that decide ARP and neighbour discovery, from the highest down. */
  public List<Rule> resolutionRules() {
    return Collections.unmodifiableList(rules.subList(0, resolutionRules));
  }

  /** The rule of a rank in the index, as it was written. */
  public Rule ruleAt(int rank) {
    return rules.get(index.indexAt(rank));
  }

  /** Whether some rule looks at one of these fields of an IP packet. */
  public boolean looksAt(List<Field> fields) {
    return fields.stream().anyMatch(field -> field.get(lookedAt) != 0);
  }

  /**
   * A decision for a later fragment, widened to every protocol, if the policy gives them all one
   * winner. They have no transport header, so no rule that needs one is in the way.
   */
  public Optional<Decision> forEveryProtocol(long switchId, Decision decision, long[] key) {
    Match wider = IpFrag.LATER.addTo(decision.match().toBuilder().wildcard(Field.IP_PROTO)).build();
    long[] mask = required(key, wider.pattern().mask()).toArray(Keys.WORDS);
    Fragments.TRANSPORT_FIELDS.forEach(field -> field.set(mask, -1L));
    long[] searched = searched(switchId, key);
    boolean holds =
        decision.rule().stream().allMatch(rule -> !rule.match().term(Field.IP_PROTO).isExact())
            && index.obstacle(searched, mask, index.winningRank(searched)) == null;
    return holds
        ? Optional.of(decision.narrowedTo(Fragments.withoutAbsentFields(wider)))
        : Optional.empty();
  }

  public static boolean isResolution(long[] key) {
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
    return Mask.of(bits);
  }

  /** The decision of the rule at an index, or {@link Policy#NO_RULE}, for packets that it wins. */
  public Decision decision(int rule, Match searched) {
    Match.Builder match = WireMatches.stated(searched);
    return new Decision(
        rule == Policy.NO_RULE ? Optional.empty() : Optional.of(rules.get(rule)),
        (namesSwitches ? match.wildcard(Field.METADATA) : match).build(),
        index.policy().actionsOf(rule),
        false);
  }

  private void noteFieldsOf(Rule rule) {
    Mask mask = rule.match().pattern().mask();
    Arrays.setAll(lookedAt, word -> lookedAt[word] | mask.word(word));
    if (!rule.sourcePorts().equals(PortRange.ANY)
        || !rule.destinationPorts().equals(PortRange.ANY)) {
      Field.L4_DST.set(lookedAt, -1L);
    }
  }

  private static boolean namesResolution(Rule rule) {
    return isResolution(rule.match().pattern().toKey(Keys.WORDS));
  }

  /** Among equal priorities the first wins, so the highest priority puts a first rule on top. */
  private Rule asSearched(int place) {
    Rule rule = rules.get(place);
    if (rule.switchId().isEmpty() && place >= resolutionRules) {
      return rule;
    }
    Match.Builder match = rule.match().toBuilder();
    rule.switchId().ifPresent(id -> match.exact(Field.METADATA, id));
    return new Rule(
        rule.name(),
        place < resolutionRules ? Integer.MAX_VALUE : rule.priority(),
        match.build(),
        rule.sourcePorts(),
        rule.destinationPorts(),
        rule.actions(),
        rule.switchId(),
        rule.pinned());
  }
}
