package io.bloomgate.rules.files.netfilter;

import static io.bloomgate.rules.files.columns.ServiceNames.icmpTable;
import static io.bloomgate.rules.files.columns.ServiceNames.table;

import io.bloomgate.rules.files.columns.IcmpMessage;
import java.util.Map;
import java.util.Set;

/** The names that iptables knows. */
final class Names {
  static final Set<String> READ_MATCHES =
      words("tcp udp sctp icmp icmp6 icmpv6 multiport iprange mac dscp comment set");

  /** Matches on state, time, the host, or fields that no rule has. */
  static final Set<String> OTHER_MATCHES =
      words(
          """
          addrtype ah bpf cgroup cluster connbytes connlabel connlimit connmark conntrack cpu dccp
          devgroup dst ecn esp eui64 frag geoip hashlimit hbh helper hl ipv6header ipvs length limit
          mark mh nfacct osf owner physdev pkttype policy quota rateest realm recent rpfilter rt socket
          state statistic string tcpmss time tos ttl u32 udplite
          """);

  static final Set<String> OTHER_OPTIONS =
      words("-i --in-interface -o --out-interface --tcp-option --chunk-types --dscp-class");

  /** After these targets, a packet goes on to the next rule with its fate still open. */
  static final Set<String> PASSIVE_TARGETS = words("LOG NFLOG ULOG AUDIT TRACE LED IDLETIMER");

  static final Set<String> OTHER_TARGETS =
      words(
          """
          CHECKSUM CLASSIFY CONNMARK CONNSECMARK CT DSCP ECN HL HMARK MARK NFQUEUE QUEUE RATEEST SECMARK
          SET SYNPROXY TARPIT TCPMSS TCPOPTSTRIP TEE TOS TTL
          """);

  static final Map<String, Integer> PORTS =
      table(
          """
          ftp-data 20 ftp 21 ssh 22 telnet 23 smtp 25 domain 53 bootps 67 bootpc 68 tftp 69 http 80
          www 80 pop3 110 sunrpc 111 auth 113 ntp 123 netbios-ns 137 netbios-dgm 138 netbios-ssn 139
          imap 143 imap2 143 snmp 161 bgp 179 ldap 389 https 443 microsoft-ds 445 isakmp 500
          submission 587 ldaps 636 rsync 873 imaps 993 pop3s 995 openvpn 1194 nfs 2049 mysql 3306
          sip 5060 mdns 5353 postgresql 5432 http-alt 8080
          """);

  static final Map<String, IcmpMessage> ICMP_MESSAGES =
      icmpTable(
          """
          echo-reply 0 pong 0 destination-unreachable 3 network-unreachable 3/0 host-unreachable 3/1
          protocol-unreachable 3/2 port-unreachable 3/3 fragmentation-needed 3/4
          source-route-failed 3/5 network-unknown 3/6 host-unknown 3/7 network-prohibited 3/9
          host-prohibited 3/10 tos-network-unreachable 3/11 tos-host-unreachable 3/12
          communication-prohibited 3/13 host-precedence-violation 3/14 precedence-cutoff 3/15
          source-quench 4 redirect 5 network-redirect 5/0 host-redirect 5/1 tos-network-redirect 5/2
          tos-host-redirect 5/3 echo-request 8 ping 8 router-advertisement 9 router-solicitation 10
          time-exceeded 11 ttl-exceeded 11 ttl-zero-during-transit 11/0 ttl-zero-during-reassembly 11/1
          parameter-problem 12 ip-header-bad 12/0 required-option-missing 12/1 timestamp-request 13
          timestamp-reply 14 address-mask-request 17 address-mask-reply 18
          """);

  static final Map<String, IcmpMessage> ICMPV6_MESSAGES =
      icmpTable(
          """
          destination-unreachable 1 no-route 1/0 communication-prohibited 1/1 beyond-scope 1/2
          address-unreachable 1/3 port-unreachable 1/4 failed-policy 1/5 reject-route 1/6
          packet-too-big 2 time-exceeded 3 ttl-exceeded 3 ttl-zero-during-transit 3/0
          ttl-zero-during-reassembly 3/1 parameter-problem 4 bad-header 4/0 unknown-header-type 4/1
          unknown-option 4/2 echo-request 128 ping 128 echo-reply 129 pong 129 router-solicitation 133
          router-advertisement 134 neighbour-solicitation 135 neighbor-solicitation 135
          neighbour-advertisement 136 neighbor-advertisement 136 redirect 137
          """);

  private Names() {}

  private static Set<String> words(String text) {
    return Set.of(text.strip().split("\\s+", -1));
  }
}
