package io.bloomgate.rules.text;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.IpProtocol;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** A word that stands for an Ethernet type, and perhaps an IP protocol. */
enum Shorthand {
  IP(EtherType.IPV4, -1),
  IPV4(EtherType.IPV4, -1),
  IPV6(EtherType.IPV6, -1),
  ARP(EtherType.ARP, -1),
  RARP(0x8035, -1),
  MPLS(EtherType.MPLS, -1),
  MPLSM(EtherType.MPLS_MULTICAST, -1),
  ICMP(EtherType.IPV4, IpProtocol.ICMP),
  TCP(EtherType.IPV4, IpProtocol.TCP),
  UDP(EtherType.IPV4, IpProtocol.UDP),
  SCTP(EtherType.IPV4, IpProtocol.SCTP),
  ICMP6(EtherType.IPV6, IpProtocol.ICMPV6),
  TCP6(EtherType.IPV6, IpProtocol.TCP),
  UDP6(EtherType.IPV6, IpProtocol.UDP),
  SCTP6(EtherType.IPV6, IpProtocol.SCTP);

  static final int ANY_PROTOCOL = -1;

  private static final Shorthand[] ALL = values();
  private static final Map<String, Shorthand> BY_WORD =
      Arrays.stream(ALL).collect(Collectors.toUnmodifiableMap(each -> each.word, each -> each));

  final String word = name().toLowerCase(Locale.ROOT);
  final int etherType;
  final int protocol;

  Shorthand(int etherType, int protocol) {
    this.etherType = etherType;
    this.protocol = protocol;
  }

  /** The shorthand with this lower-case word, or null. */
  static Shorthand named(String word) {
    return BY_WORD.get(word);
  }

  /** The shorthand that means exactly this, or null. */
  static Shorthand meaning(long etherType, long protocol) {
    for (Shorthand each : ALL) {
      if (each.etherType == etherType && each.protocol == protocol) {
        return each;
      }
    }
    return null;
  }
}
