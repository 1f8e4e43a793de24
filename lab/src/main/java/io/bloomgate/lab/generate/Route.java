package io.bloomgate.lab.generate;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.text.Addresses;

/**
 * A generated prefix and its next hop.
 *
 * @param ipv6 the family
 * @param high the upper half of an IPv6 address; 0 for IPv4
 * @param low the lower half, or the IPv4 address
 * @param length the prefix length; the bits past it are 0
 * @param nextHop a number from 0
 */
public record Route(boolean ipv6, long high, long low, int length, int nextHop) {
  /** The route whose prefix is the leading bits of a word. */
  static Route ofLeadingBits(boolean ipv6, long bits, int length, int nextHop) {
    long prefix = bits & -1L << (Long.SIZE - length);
    return new Route(ipv6, ipv6 ? prefix : 0, ipv6 ? 0 : prefix >>> 32, length, nextHop);
  }

  Route via(int hop) {
    return new Route(ipv6, high, low, length, hop);
  }

  /** The prefix in CIDR form. */
  public String prefix() {
    return Addresses.format(ipv6, high, low) + "/" + length;
  }

  /** The next hop as an address of the range kept for benchmarks, or for documentation. */
  public String nextHopAddress() {
    return ipv6
        ? Addresses.format(true, 0x20010db8L << 32, nextHop + 1L)
        : Addresses.format(false, 0, 0xc6120000L + nextHop + 1);
  }

  /** The packets that are addressed to the prefix. */
  public Match match() {
    return Match.builder()
        .exact(Field.ETH_TYPE, ipv6 ? EtherType.IPV6 : EtherType.IPV4)
        .prefix(ipv6 ? Field.IPV6_DST : Field.IPV4_DST, high, low, length)
        .build();
  }
}
