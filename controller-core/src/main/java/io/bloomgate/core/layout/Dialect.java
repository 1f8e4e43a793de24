package io.bloomgate.core.layout;

import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.rules.packet.StockParsing;
import java.util.List;
import java.util.Optional;

/**
 * What a switch can match on, and where it reads a packet otherwise than we do. A packet whose
 * entry it could not run rightly gets none, and the controller decides each such packet itself.
 *
 * @param portMasks whether it takes masks on ports, which OpenFlow 1.3 does not promise
 * @param niciraFields whether it takes {@code ip_frag} and {@code tcp_flags}
 * @param firstFragments whether it matches a first fragment on its transport header
 * @param dropsFragments whether it drops every fragment before the tables
 * @param isOurs whether it has our parser
 */
public record Dialect(
    boolean portMasks,
    boolean niciraFields,
    boolean firstFragments,
    boolean dropsFragments,
    boolean isOurs) {
  private static final int GUARD_PRIORITY = 65_532;
  private static final List<Field> PORTS = List.of(Field.L4_SRC, Field.L4_DST);

  /** Whether some rule of a policy looks at what only a first fragment has. */
  public static boolean looksAtTransport(PolicyInForce policy) {
    return policy.looksAt(Fragments.TRANSPORT_FIELDS);
  }

  public static boolean masksPort(Match match) {
    return PORTS.stream().map(match::term).anyMatch(port -> port.maskLow() != 0 && !port.isExact());
  }

  public static boolean hasNiciraField(Match match) {
    return fixes(match, Field.IP_FRAG) || fixes(match, Field.TCP_FLAGS);
  }

  /** The entries above the cache that punt what the switch would misread. */
  public List<Flow> guards() {
    return StockParsing.GUARDS.stream()
        .filter(match -> !isOurs && (niciraFields || !hasNiciraField(match)))
        .map(match -> new Flow(match, GUARD_PRIORITY, 0, Layout.PUNT))
        .toList();
  }

  /** Whether the switch takes a match as it stands, and gives it our meaning. */
  public boolean states(Match match) {
    return takes(match) && !missesFragmentsOf(match);
  }

  /**
   * A match that the switch takes for a packet, and that holds no packet which this one does not.
   */
  public Optional<Match> fit(Match match, long[] key) {
    Match fitted = match;
    if (!portMasks && masksPort(match)) {
      Match.Builder exact = match.toBuilder();
      PORTS.stream().filter(port -> fixes(match, port)).forEach(port -> exact.exactAsIn(port, key));
      fitted = exact.build();
    }
    if (dropsFragments && fixes(fitted, Field.IP_FRAG) && IpFrag.NO.holds(key)) {
      fitted = fitted.toBuilder().wildcard(Field.IP_FRAG).build();
    }
    Match entry = fitted;
    boolean takesZeros =
        Fragments.TRANSPORT_FIELDS.stream().allMatch(field -> entry.term(field).low() == 0);
    boolean right = !(takesZeros && missesFragmentsOf(entry)) && (isOurs || !isAmbiguous(entry));
    return right && takes(entry) ? Optional.of(entry) : Optional.empty();
  }

  /** Whether the switch cannot see a packet's protocol: a later IPv6 fragment has 44 for it. */
  public boolean missesProtocolOf(long[] key) {
    return !isOurs && Prerequisite.IPV6.isMetBy(key) && IpFrag.LATER.holds(key);
  }

  private boolean takes(Match match) {
    return (portMasks || !masksPort(match)) && (niciraFields || !hasNiciraField(match));
  }

  /** Whether a match looks at fields that the switch sets to 0 in a first fragment. */
  private boolean missesFragmentsOf(Match match) {
    return !firstFragments
        && !dropsFragments
        && !PolicyInForce.isResolution(match.pattern().toKey(Keys.WORDS))
        && Fragments.TRANSPORT_FIELDS.stream().anyMatch(field -> fixes(match, field));
  }

  /** Whether a match would take, at a stock switch, frames that to us have other keys. */
  private static boolean isAmbiguous(Match match) {
    return StockParsing.PIN_GUARDS.stream().anyMatch(guard -> guard.covers(match));
  }

  private static boolean fixes(Match match, Field field) {
    return match.term(field).maskLow() != 0 && Prerequisite.IP.isMetBy(match);
  }
}
