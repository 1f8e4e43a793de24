package io.bloomgate.rules.files;

import java.util.List;
import java.util.function.BiFunction;

/** A clean file in each text format, and what it holds. */
enum Sample {
  CLASSBENCH(
      Reading::rules,
      """
      @10.0.0.0/8\t192.0.2.1/32\t0 : 65535\t80 : 80\t0x06/0xFF\t0x0000/0x0200\t
      @0.0.0.0/0\t192.0.2.0/24\t1024 : 65535\t53 : 54\t0x00/0x00\t0x0000/0x0000\t
      """,
      "1 tcp,ipv4_src=10.0.0.0/8,ipv4_dst=192.0.2.1,tcp_dst=80 forward",
      "2 ip,ipv4_dst=192.0.2.0/24,l4_src=1024-65535,l4_dst=53-54 forward"),
  FLOWS(
      Reading::rules,
      """
      OFPST_FLOW reply (OF1.3) (xid=0x2):
       cookie=0x0, duration=1.5s, table=0, n_packets=0, n_bytes=0, priority=1,arp actions=NORMAL
       cookie=0x0, duration=1.5s, table=0, n_packets=0, n_bytes=0, tcp,in_port="s1-eth2",tp_dst=22 actions=drop
      """,
      "2 tcp,in_port=2,tcp_dst=22 drop",
      "1 arp forward"),
  ACCESS_LIST(
      Reading::rules,
      """
      ip access-list extended edge
       remark the web
       permit tcp any host 192.0.2.1 eq www
       deny   udp 10.0.0.0 0.255.0.255 gt 1023 any log
      """,
      "1 tcp,ipv4_dst=192.0.2.1,tcp_dst=80 forward",
      "1 tcp,ipv4_dst=192.0.2.1,ip_frag=later forward",
      "2 udp,ipv4_src=10.0.0.0/255.0.255.0,udp_src=1024-65535 drop",
      "0 ip drop"),
  PREFIXES(
      Reading::rules,
      """
      10.0.0.0/8 ; SBL1
      10.1.2.3
      2001:db8::/32
      """,
      "2 ip,ipv4_dst=10.1.2.3 forward",
      "3 ipv6,ipv6_dst=2001:db8::/32 forward",
      "1 ip,ipv4_dst=10.0.0.0/8 forward"),
  POLICY(
      Reading::rules,
      """
      {"bloomgate:policy": {"default-actions": "drop", "rule": [
        {"name": "b", "priority": 5, "match": "udp", "actions": "drop"},
        {"name": "a", "priority": 5, "match": "ip", "actions": "output:2", "switch": "1"}]}}
      """,
      "2 ip output:2",
      "1 udp drop"),
  ROUTES_CSV(
      Reading::routes,
      """
      prefix,next_hop
      10.0.0.0/8,192.0.2.1
      2001:db8::/32,7
      """,
      "10.0.0.0/8 192.0.2.1",
      "2001:db8::/32 7"),
  UPDATES(
      Reading::routes,
      """
      A 10.0.0.0/8 192.0.2.1
      W 10.0.0.0/8
      """,
      "10.0.0.0/8 192.0.2.1",
      "W 10.0.0.0/8"),
  BGPDUMP(
      Reading::routes,
      """
      BGP4MP|1|A|192.0.2.9|64500|10.0.0.0/8|64500 {1,2}|IGP|192.0.2.1|0|0||NAG||
      BGP4MP|2|STATE|192.0.2.9|64500|3|2
      BGP4MP_AP|3|A|192.0.2.9|64500|2001:db8::/32|7|64500|IGP|2001:db8:0::1|0|0||NAG||
      BGP4MP|4|W|192.0.2.9|64500|10.0.0.0/8
      """,
      "10.0.0.0/8 192.0.2.1",
      "2001:db8::/32 2001:db8::1",
      "W 10.0.0.0/8"),
  CEF(
      Reading::routes,
      """
      edge#show ip cef
      Prefix               Next Hop             Interface
      0.0.0.0/0            no route
      10.0.0.0/8           192.0.2.1            Vlan2
                           192.0.2.2            Vlan3
      10.1.0.0/16          192.0.2.3            Vlan2
      edge#
      """,
      "10.0.0.0/8 192.0.2.1",
      "10.1.0.0/16 192.0.2.3"),
  JUNOS(
      Reading::routes,
      """
      Routing table: default.inet
      Internet:
      Destination        Type RtRef Next hop           Type Index NhRef Netif
      default            user     0 192.0.2.1          ucst   500     3 ae0.0
      default            perm     0                    rjct    36     1
      10.0.0.0/8         user     0                    indr  2000     2
                                    192.0.2.2          ucst   501     3 ae1.0
      10.1.0.1/32        dest     0 0:1f:12:0:0:1      ucst   502     1 ae1.0
      Routing table: guests.inet
      10.0.0.0/8         user     0                    dscd    34     1
      """,
      "0.0.0.0/0 192.0.2.1",
      "10.0.0.0/8 192.0.2.2",
      "10.1.0.1/32 attached"),
  TRACE(
      Reading::packets,
      """
      167772161\t3221225985\t1024\t80\t6\t0\t12
      4294967295\t1\t5\t0\t47\t0\t3
      """,
      "tcp,ipv4_src=10.0.0.1,ipv4_dst=192.0.2.1,tcp_src=1024,tcp_dst=80",
      "ip,ip_proto=47,ipv4_src=255.255.255.255,ipv4_dst=0.0.0.1,l4_src=5"),
  ADDRESSES(
      Reading::packets,
      """
      192.0.2.1
      2001:db8::1
      """,
      "ip,ipv4_dst=192.0.2.1",
      "ipv6,ipv6_dst=2001:db8::1");

  final BiFunction<Reading, byte[], List<String>> reader;
  final String text;
  final List<String> expected;

  Sample(BiFunction<Reading, byte[], List<String>> reader, String text, String... expected) {
    this.reader = reader;
    this.text = text;
    this.expected = List.of(expected);
  }

  List<String> read(byte[] bytes) {
    return reader.apply(new Reading(), bytes);
  }
}
