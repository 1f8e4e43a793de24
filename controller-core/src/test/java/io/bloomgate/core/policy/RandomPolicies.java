package io.bloomgate.core.policy;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;

/** Policies and keys drawn from so few values that rules overlap all the time. */
public final class RandomPolicies {
  private static final int[] TYPES = {EtherType.IPV4, EtherType.IPV4, EtherType.IPV6, 0x88b5};
  private static final int[] PROTOCOLS = {IpProtocol.TCP, IpProtocol.UDP, IpProtocol.ICMP, 47};

  private final Random random;

  public RandomPolicies(long seed) {
    random = new Random(seed);
  }

  /** A policy whose rules drop, or write their own index into the source address and forward. */
  public Policy policy(int size) {
    List<Rule> rules = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      rules.add(rule(i));
    }
    return new Policy(rules, Policy.FORWARD);
  }

  public long[] key() {
    long[] key = Keys.empty();
    Field.IN_PORT.set(key, 1 + random.nextInt(2));
    Field.ETH_SRC.set(key, sparse() & 0xffffffffL);
    Field.ETH_TYPE.set(key, TYPES[random.nextInt(TYPES.length)]);
    if (random.nextInt(4) == 0) {
      Field.VLAN_VID.set(key, Field.VLAN_PRESENT | random.nextInt(4));
      Field.VLAN_PCP.set(key, random.nextInt(8));
    }
    if (Field.IP_PROTO.prerequisite().isMetBy(key)) {
      Field.IP_PROTO.set(key, PROTOCOLS[random.nextInt(PROTOCOLS.length)]);
      Field.IP_DSCP.set(key, random.nextInt(4));
    }
    for (Field field :
        List.of(
            Field.IPV4_SRC, Field.IPV4_DST, Field.IPV6_SRC, Field.IPV6_DST, Field.ICMPV4_TYPE)) {
      if (field.prerequisite().isMetBy(key)) {
        field.set(key, sparse(), sparse());
      }
    }
    if (IpProtocol.hasPorts(Field.IP_PROTO.get(key))) {
      Field.L4_SRC.set(key, port());
      Field.L4_DST.set(key, port());
    }
    return key;
  }

  private long sparse() {
    return random.nextLong() & 0x8400_0001_8410_2081L;
  }

  private int port() {
    return random.nextInt(1 << (1 + random.nextInt(16)));
  }

  private Rule rule(int index) {
    long[] key = key();
    Match.Builder match = Match.builder().exactAsIn(Field.ETH_TYPE, key);
    boolean isIp = Field.IP_PROTO.prerequisite().isMetBy(key);
    if (isIp && random.nextBoolean()) {
      match.exactAsIn(Field.IP_PROTO, key);
    }
    if (Field.VLAN_VID.get(key) != 0) {
      match.exactAsIn(Field.VLAN_VID, key);
    }
    for (Field field : List.of(Field.IPV4_SRC, Field.IPV4_DST, Field.IPV6_SRC, Field.IPV6_DST)) {
      if (field.prerequisite().isMetBy(key)) {
        match.prefix(field, field.getHigh(key), field.get(key), random.nextInt(field.width() + 1));
      }
    }
    for (Field field : List.of(Field.IN_PORT, Field.VLAN_PCP, Field.IP_DSCP, Field.ICMPV4_TYPE)) {
      if (random.nextInt(4) == 0 && field.prerequisite().isMetBy(match.build())) {
        match.exactAsIn(field, key);
      }
    }
    if (!isIp || random.nextInt(8) == 0) {
      match.masked(Field.ETH_SRC, Field.ETH_SRC.get(key), random.nextInt() & 0xffffffffL);
    }
    List<Action> marked =
        List.of(new Action.SetField(Field.ETH_SRC, 0, index), new Action.Forward());
    return new Rule(
        "rule-" + index,
        random.nextInt(50),
        match.build(),
        range(isIp),
        range(isIp),
        random.nextInt(5) == 0 ? List.of() : marked,
        OptionalLong.empty());
  }

  private PortRange range(boolean isIp) {
    int one = port();
    int other = port();
    return isIp && random.nextInt(3) == 0
        ? new PortRange(Math.min(one, other), Math.max(one, other))
        : PortRange.ANY;
  }
}
