package io.bloomgate.core.delivery;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Prerequisite;

/**
 * A host's IP addresses, as far as the controller has seen its packets; 0 where it has none. They
 * are for people, and decide nothing.
 */
public record HostAddresses(long ipv4, long ipv6High, long ipv6Low) {
  static final HostAddresses NONE = new HostAddresses(0, 0, 0);

  private static final int NEIGHBOUR_ADVERTISEMENT = 136;

  public boolean hasIpv6() {
    return (ipv6High | ipv6Low) != 0;
  }

  /** Whether a packet's source or destination is one of these. */
  boolean areIn(long[] key, boolean source) {
    int type = (int) Field.ETH_TYPE.get(key);
    if (type == EtherType.IPV6) {
      Field field = source ? Field.IPV6_SRC : Field.IPV6_DST;
      return hasIpv6() && field.getHigh(key) == ipv6High && field.get(key) == ipv6Low;
    }
    // ARP's addresses have the same places in a key.
    return (type == EtherType.IPV4 || type == EtherType.ARP)
        && ipv4 != 0
        && (source ? Field.IPV4_SRC : Field.IPV4_DST).get(key) == ipv4;
  }

  /**
   * These, after a packet from the host. A router sends from many addresses, so only ARP and
   * neighbour discovery replace one that is known.
   */
  HostAddresses after(long[] key) {
    return switch ((int) Field.ETH_TYPE.get(key)) {
      case EtherType.ARP -> withIpv4(Field.ARP_SPA.get(key));
      case EtherType.IPV4 -> ipv4 == 0 ? withIpv4(Field.IPV4_SRC.get(key)) : this;
      case EtherType.IPV6 -> afterIpv6(key);
      default -> this;
    };
  }

  private HostAddresses withIpv4(long address) {
    return address == 0 ? this : new HostAddresses(address, ipv6High, ipv6Low);
  }

  private HostAddresses afterIpv6(long[] key) {
    boolean claims = Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key);
    boolean advertises = claims && Field.ICMPV6_TYPE.get(key) == NEIGHBOUR_ADVERTISEMENT;
    Field field = advertises ? Field.IPV6_ND_TARGET : Field.IPV6_SRC;
    HostAddresses seen = new HostAddresses(ipv4, field.getHigh(key), field.get(key));
    return seen.reach() > reach() || (claims && seen.reach() == reach()) ? seen : this;
  }

  /** An address beyond the link says more than one of fe80::/10, and that more than none. */
  private int reach() {
    return !hasIpv6() ? 0 : ipv6High >>> 54 == 0xfe80 >>> 6 ? 1 : 2;
  }
}
