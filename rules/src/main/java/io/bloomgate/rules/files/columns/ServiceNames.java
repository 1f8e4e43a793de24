package io.bloomgate.rules.files.columns;

import java.util.HashMap;
import java.util.Map;

/** The names that Cisco IOS gives to protocols, ports and ICMP messages. */
public final class ServiceNames {
  public static final Map<String, Integer> PROTOCOLS =
      table(
          "icmp 1 igmp 2 ipinip 4 tcp 6 igrp 9 udp 17 gre 47 esp 50 ahp 51 ah 51 icmpv6 58 icmp6 58"
              + " eigrp 88 ospf 89 nos 94 pim 103 pcp 108 vrrp 112 sctp 132");

  public static final Map<String, Integer> PORTS =
      table(
          "echo 7 discard 9 daytime 13 chargen 19 ftp-data 20 ftp 21 ssh 22 telnet 23 smtp 25 time 37"
              + " nameserver 42 whois 43 tacacs 49 domain 53 bootps 67 bootpc 68 tftp 69 gopher 70"
              + " finger 79 www 80 http 80 hostname 101 pop2 109 pop3 110 sunrpc 111 ident 113"
              + " nntp 119 ntp 123 msrpc 135 netbios-ns 137 netbios-dgm 138 netbios-ss 139"
              + " netbios-ssn 139 imap4 143 snmp 161 snmptrap 162 xdmcp 177 bgp 179 irc 194 dnsix 195"
              + " ldap 389 mobile-ip 434 https 443 pim-auto-rp 496 isakmp 500 exec 512 biff 512"
              + " login 513 who 513 cmd 514 syslog 514 lpd 515 talk 517 rip 520 ripv6 521 uucp 540"
              + " klogin 543 kshell 544 ldaps 636 drip 3949 non500-isakmp 4500");

  /** The type times 256, plus the code or {@link #ANY_CODE}. */
  public static final Map<String, Integer> ICMP_MESSAGES =
      icmpTable(
          "echo-reply 0 unreachable 3 net-unreachable 3.0 host-unreachable 3.1"
              + " protocol-unreachable 3.2 port-unreachable 3.3 packet-too-big 3.4"
              + " administratively-prohibited 3.13 source-quench 4 redirect 5 echo 8"
              + " router-advertisement 9 router-solicitation 10 time-exceeded 11 ttl-exceeded 11.0"
              + " reassembly-timeout 11.1 parameter-problem 12 timestamp-request 13"
              + " timestamp-reply 14 information-request 15 information-reply 16 mask-request 17"
              + " mask-reply 18 traceroute 30");

  public static final Map<String, Integer> ICMPV6_MESSAGES =
      icmpTable(
          "unreachable 1 no-route 1.0 port-unreachable 1.4 packet-too-big 2 time-exceeded 3"
              + " hop-limit 3.0 parameter-problem 4 echo-request 128 echo-reply 129 mld-query 130"
              + " mld-report 131 mld-reduction 132 router-solicitation 133 router-advertisement 134"
              + " nd-ns 135 nd-na 136 redirect 137");

  public static final int ANY_CODE = 0xff;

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

  private static Map<String, Integer> table(String pairs) {
    String[] words = pairs.split(" ", -1);
    Map<String, Integer> table = new HashMap<>();
    for (int i = 0; i < words.length; i += 2) {
      table.put(words[i], Integer.valueOf(words[i + 1]));
    }
    return Map.copyOf(table);
  }

  private static Map<String, Integer> icmpTable(String pairs) {
    String[] words = pairs.split(" ", -1);
    Map<String, Integer> table = new HashMap<>();
    for (int i = 0; i < words.length; i += 2) {
      String[] parts = words[i + 1].split("\\.", -1);
      int code = parts.length > 1 ? Integer.parseInt(parts[1]) : ANY_CODE;
      table.put(words[i], Integer.parseInt(parts[0]) << 8 | code);
    }
    return Map.copyOf(table);
  }
}
