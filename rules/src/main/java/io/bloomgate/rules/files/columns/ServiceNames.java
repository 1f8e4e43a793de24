package io.bloomgate.rules.files.columns;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** The names of IP protocols, and the form in which a dialect lists names of its own. */
public final class ServiceNames {
  /** As Cisco, Linux and the flow collectors write them. */
  public static final Map<String, Integer> PROTOCOLS =
      table(
          """
          icmp 1 igmp 2 ipinip 4 ipip 4 ipencap 4 tcp 6 egp 8 igrp 9 udp 17 dccp 33 rsvp 46 gre 47
          esp 50 ahp 51 ah 51 icmpv6 58 icmp6 58 ipv6-icmp 58 eigrp 88 ospf 89 nos 94 pim 103 pcp 108
          snp 109 vrrp 112 l2tp 115 sctp 132 udplite 136
          """);

  private static final String[] PROTOCOL_NAMES = PROTOCOLS.keySet().toArray(new String[0]);

  private ServiceNames() {}

  /** The protocol that a cell names, or -1. */
  public static int protocol(Cells cells, int cell) {
    for (String name : PROTOCOL_NAMES) {
      if (cells.is(cell, name)) {
        return PROTOCOLS.get(name);
      }
    }
    return -1;
  }

  /** Reads pairs of a name and a number. */
  public static Map<String, Integer> table(String pairs) {
    return table(pairs, Integer::valueOf);
  }

  private static <T> Map<String, T> table(String pairs, Function<String, T> value) {
    String[] words = pairs.strip().split("\\s+", -1);
    Map<String, T> table = new HashMap<>();
    for (int i = 0; i < words.length; i += 2) {
      table.put(words[i], value.apply(words[i + 1]));
    }
    return Map.copyOf(table);
  }

  /** Reads pairs of a name and {@code TYPE} or {@code TYPE/CODE}. */
  public static Map<String, IcmpMessage> icmpTable(String pairs) {
    return table(pairs, IcmpMessage::of);
  }
}
