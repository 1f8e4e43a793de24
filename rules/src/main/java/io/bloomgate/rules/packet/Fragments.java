package io.bloomgate.rules.packet;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Prerequisite;
import java.util.List;

/** What follows from a fragment's having only a part of its datagram's headers. */
public final class Fragments {
  /** What only the fragment at offset 0 has. ICMPv6's fields share ICMP's bits. */
  public static final List<Field> TRANSPORT_FIELDS =
      List.of(Field.L4_SRC, Field.L4_DST, Field.TCP_FLAGS, Field.ICMPV4_TYPE, Field.ICMPV4_CODE);

  private Fragments() {}

  /**
   * Whether a packet is to be dropped whatever the policy: it is a first fragment that leaves part
   * of its headers to the next, where no rule can see them (RFC 7112 and RFC 1858).
   *
   * <p>The parser gives such a packet 0 for what it hides: its ports, its ICMPv6 type, or in IPv6
   * its protocol. No real datagram has those values, so the key alone tells.
   */
  public static boolean hidesHeaders(long[] key) {
    if (!IpFrag.FIRST.holds(key)) {
      return false;
    }
    long protocol = Field.IP_PROTO.get(key);
    if (IpProtocol.hasPorts(protocol)) {
      return Field.L4_SRC.get(key) == 0 && Field.L4_DST.get(key) == 0;
    }
    return Prerequisite.IPV6.isMetBy(key)
        && (protocol == 0 || (protocol == IpProtocol.ICMPV6 && Field.ICMPV6_TYPE.get(key) == 0));
  }

  /** Whether a match takes later fragments only, and yet looks at their transport header. */
  public static boolean asksForAbsentFields(Match match) {
    return takesOnlyLater(match)
        && TRANSPORT_FIELDS.stream().anyMatch(field -> match.term(field).maskLow() != 0);
  }

  /**
   * A match for the same packets in a form that Open vSwitch takes. Later fragments all have port
   * 0, so {@code udp,ip_frag=later,udp_dst=0/0xff00} becomes {@code udp,ip_frag=later}.
   */
  public static Match withoutAbsentFields(Match match) {
    if (!asksForAbsentFields(match)) {
      return match;
    }
    Match.Builder plain = match.toBuilder();
    TRANSPORT_FIELDS.stream()
        .filter(field -> match.term(field).low() == 0)
        .forEach(plain::wildcard);
    return plain.build();
  }

  private static boolean takesOnlyLater(Match match) {
    long[] least = match.pattern().toKey(Keys.WORDS);
    return Prerequisite.IP.isMetBy(least) && !IpFrag.NOT_LATER.holds(least);
  }
}
