package io.bloomgate.rules;

/** What a packet must be for a field to exist in it. */
public enum Prerequisite {
  NONE,
  IN_PORT,
  VLAN,
  IP,
  IPV4,
  IPV6,
  ARP,
  MPLS,
  PBB,
  TCP,
  UDP,
  SCTP,
  ICMPV4,
  ICMPV6,
  NEIGHBOR_DISCOVERY,
  NEIGHBOR_SOLICITATION,
  NEIGHBOR_ADVERTISEMENT;

  /** Whether a packet with this key has the fields that need this. */
  public boolean isMetBy(long[] key) {
    long type = Field.ETH_TYPE.get(key);
    long protocol = Field.IP_PROTO.get(key);
    return switch (this) {
      case NONE -> true;
      case IN_PORT -> Field.IN_PORT.get(key) != 0;
      case VLAN -> Field.VLAN_VID.get(key) != 0;
      case IP -> type == EtherType.IPV4 || type == EtherType.IPV6;
      case IPV4 -> type == EtherType.IPV4;
      case IPV6 -> type == EtherType.IPV6;
      case ARP -> type == EtherType.ARP;
      case MPLS -> type == EtherType.MPLS || type == EtherType.MPLS_MULTICAST;
      case PBB -> type == EtherType.PBB;
      case TCP -> IP.isMetBy(key) && protocol == IpProtocol.TCP;
      case UDP -> IP.isMetBy(key) && protocol == IpProtocol.UDP;
      case SCTP -> IP.isMetBy(key) && protocol == IpProtocol.SCTP;
      case ICMPV4 -> type == EtherType.IPV4 && protocol == IpProtocol.ICMP;
      case ICMPV6 -> type == EtherType.IPV6 && protocol == IpProtocol.ICMPV6;
      case NEIGHBOR_DISCOVERY ->
          NEIGHBOR_SOLICITATION.isMetBy(key) || NEIGHBOR_ADVERTISEMENT.isMetBy(key);
      case NEIGHBOR_SOLICITATION -> ICMPV6.isMetBy(key) && Field.ICMPV6_TYPE.get(key) == 135;
      case NEIGHBOR_ADVERTISEMENT -> ICMPV6.isMetBy(key) && Field.ICMPV6_TYPE.get(key) == 136;
    };
  }

  /** Whether a match ensures this, given that it fixes unmaskable fields whole or not at all. */
  public boolean isMetBy(Match match) {
    return isMetBy(match.pattern().toKey(Keys.WORDS));
  }
}
