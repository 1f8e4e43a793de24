package io.bloomgate.core.policy;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Refuses a policy that the controller could not carry out as it is written. */
public final class PolicyCheck {
  public static final int MAX_ACTIONS = 64;

  private static final Set<Field> PIPELINE_FIELDS =
      EnumSet.of(Field.IN_PHY_PORT, Field.METADATA, Field.TUNNEL_ID);
  private static final Set<Field> READ_ONLY_FIELDS =
      EnumSet.of(
          Field.IN_PORT,
          Field.ETH_TYPE,
          Field.IP_PROTO,
          Field.IPV6_EXTHDR,
          Field.IP_FRAG,
          Field.TCP_FLAGS,
          Field.L4_SRC,
          Field.L4_DST);

  private PolicyCheck() {}

  /**
   * Checks a whole policy.
   *
   * @throws InputException naming the first rule at fault, and the cause
   */
  public static void check(PolicyDocument policy) {
    checkDefault(policy.defaultActions());
    Set<RuleId> names = new HashSet<>();
    for (WrittenRule written : policy.rules()) {
      Rule rule = policy.bound(written);
      if (!names.add(written.id())) {
        throw refusal(placeOf(rule), "another rule has this name");
      }
      check(rule);
    }
  }

  public static void check(Policy policy) {
    check(PolicyDocument.of(policy));
  }

  public static void checkDefault(List<Action> actions) {
    checkActions("the default actions", actions, Match.ANY, false);
  }

  /**
   * Checks one rule, as it holds within its list.
   *
   * @throws InputException naming the rule and the cause
   */
  public static void check(Rule rule) {
    String place = placeOf(rule);
    long[] fixed = rule.match().pattern().mask().toArray(Keys.WORDS);
    for (Field field : PIPELINE_FIELDS) {
      if (field.get(fixed) != 0) {
        throw refusal(place, "a packet has no " + field.label() + " where it enters the network");
      }
    }
    long[] least = rule.match().pattern().toKey(Keys.WORDS);
    if (Field.ETH_TYPE.get(least) == EtherType.LLDP && !rule.actions().isEmpty()) {
      throw refusal(place, "LLDP ends at the controller, which finds links with it");
    }
    checkActions(place, rule.actions(), rule.match(), rule.switchId().isPresent());
  }

  /** Whether every rule may decide such a packet: not LLDP, ARP or neighbour discovery. */
  public static boolean reachesPolicy(long[] key) {
    return !PolicyInForce.isResolution(key) && Field.ETH_TYPE.get(key) != EtherType.LLDP;
  }

  private static void checkActions(
      String place, List<Action> actions, Match match, boolean namesSwitch) {
    if (actions.size() > MAX_ACTIONS) {
      throw refusal(place, actions.size() + " actions are more than the limit of " + MAX_ACTIONS);
    }
    if (Collections.frequency(actions, new Action.Forward()) > 1) {
      throw refusal(place, "forward may come only once");
    }
    for (int i = 0; i < actions.size(); i++) {
      switch (actions.get(i)) {
        case Action.RateLimit limit -> {
          if (i > 0 || actions.size() == 1) {
            throw refusal(
                place,
                "rate_limit comes first, and then what is done with the rest: rate_limit:100pps,forward");
          }
        }
        case Action.DecIpTtl lower -> checkLowering(place, match, actions.subList(0, i));
        case Action.Forward forward -> {}
        case Action.Output output -> checkOutput(place, output.port(), namesSwitch);
        case Action.SetField set -> checkSetField(place, set.field(), match);
        default ->
            throw refusal(
                place,
                "a policy's actions are drop, rate_limit, set_field, dec_ttl, output, forward");
      }
    }
  }

  private static void checkOutput(String place, int port, boolean namesSwitch) {
    if (!Port.isPhysical(port) && port != Port.IN_PORT) {
      throw refusal(place, "output takes a port's number or in_port; to deliver, use forward");
    }
    if (!namesSwitch && port != Port.IN_PORT) {
      throw refusal(place, "only a rule that names its switch can output to a port; use forward");
    }
  }

  private static void checkLowering(String place, Match match, List<Action> before) {
    if (!Prerequisite.IP.isMetBy(match)) {
      throw refusal(place, "it lowers the TTL, but matches packets that have none; add ip or ipv6");
    }
    if (before.contains(new Action.Forward())) {
      throw refusal(place, "dec_ttl must come before forward");
    }
  }

  private static void checkSetField(String place, Field field, Match match) {
    if (READ_ONLY_FIELDS.contains(field) || PIPELINE_FIELDS.contains(field)) {
      throw refusal(place, "a policy cannot set " + field.label());
    }
    Field needed = field == Field.VLAN_VID ? Field.VLAN_PCP : field;
    if (!needed.prerequisite().isMetBy(match)) {
      throw refusal(place, "it sets " + field.label() + ", but matches packets that have none");
    }
  }

  private static String placeOf(Rule rule) {
    return "rule '" + rule.name() + "'";
  }

  private static InputException refusal(String place, String cause) {
    return new InputException(place + ": " + cause);
  }
}
