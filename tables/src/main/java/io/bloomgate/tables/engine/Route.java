package io.bloomgate.tables.engine;

import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/**
 * A match read as a route: a destination prefix within a scope.
 *
 * @param scope the exact fields, which choose a routing table as a VRF does
 * @param destination the address field of the scope's family
 * @param high the first 64 bits of the prefix
 * @param low the rest
 * @param length its length, which may be 0
 */
record Route(Match scope, Field destination, long high, long low, int length) {
  /** Each combination of these costs a lookup one more probe, so they are few. */
  private static final Set<Field> SCOPE_FIELDS =
      EnumSet.of(
          Field.IN_PORT,
          Field.METADATA,
          Field.ETH_DST,
          Field.ETH_TYPE,
          Field.VLAN_VID,
          Field.IP_PROTO);

  /** Empty unless the match is of one IP family, and asks only for a prefix and scope fields. */
  static Optional<Route> of(Match match) {
    Match.Term type = match.term(Field.ETH_TYPE);
    if (type.low() != EtherType.IPV4 && type.low() != EtherType.IPV6) {
      return Optional.empty();
    }
    Field destination = type.low() == EtherType.IPV4 ? Field.IPV4_DST : Field.IPV6_DST;
    Match.Builder scope = Match.builder();
    for (Field field : SCOPE_FIELDS) {
      Match.Term term = match.term(field);
      if (term.isExact()) {
        scope.exact(field, term.low());
      }
    }
    Match exactFields = scope.build();
    Match.Term address = match.term(destination);
    int length = Long.bitCount(address.maskHigh()) + Long.bitCount(address.maskLow());
    if (!match.equals(scope.prefix(destination, address.high(), address.low(), length).build())) {
      return Optional.empty();
    }
    boolean ipv4 = destination == Field.IPV4_DST;
    long high = Prefixes.high(ipv4 ? address.low() << 32 : address.high(), length);
    return Optional.of(new Route(exactFields, destination, high, ipv4 ? 0 : address.low(), length));
  }
}
