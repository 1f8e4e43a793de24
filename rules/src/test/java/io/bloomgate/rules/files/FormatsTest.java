package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.flows.PolicyText;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Telling formats apart, and those that have no test class of their own. ~ parts lines. */
class FormatsTest {
  private final Reading reading = new Reading();

  private static String lines(String text) {
    return text.replace('~', '\n');
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          table inet filter {~chain input {~ip saddr 10.0.0.0/8 drop | line 1: this is a format that Bloomgate does not read: an nftables
          Chain INPUT (policy DROP)~DROP all -- 10.0.0.0/8 0.0.0.0/0 | use iptables-save
          set firewall filter f term t from address 10.0.0.0/8       | a Junos configuration
          acl number 3000~ rule 5 deny ip source 10.0.0.0 0.0.0.255  | a Huawei
          [{"dst":"default","gateway":"10.0.0.1"}]                   | leave out -j
          access-list 1 deny any~priority=1,ip actions=drop          | line 2: the file is ambiguous
          10.0.0.0/8~10.1.0.0/16~deny 10.2.0.0                       | line 1:
          X 10.0.0.0/8 a~A 10.1.0.0/16 a                             | line 1: 'X 10.0.0.0/8 a' may be a damaged record
          {"syncToken":"1","blocked":"10.0.0.0/8"}                   | is not known to list ranges
          {"syncToken":"1","prefixes":[{"ip_prefix":"10.0.0/8"}]}    | is not an IPv4
          ovs-ofctl mod-flows s1 ip,actions=drop                     | only add-flow and del-flows
          ovs-ofctl add-flow s1 ip,actions=drop~ovs-ofctl add-flows s1 more.txt | reads another file
          tcp,tp_dst=080,actions=drop                                | is not octal
          web: priority=1,tcp actions=drop                           | cut off before its last line
          """)
  void aFileThatCannotBeReadSaysWhy(String text, String cause) {
    assertThatThrownBy(() -> reading.rules(lines(text)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void longBlocksOfAddressesDoNotHideAConfiguration() {
    String text =
        "hostname r\nprefix-set p\n"
            + " 10.0.0.0/8,\n".repeat(500)
            + "end-set\nipv4 access-list a\n 10 deny ipv4 any any";
    assertThat(reading.file(utf8(text)).format()).isEqualTo(FileFormat.ACCESS_LIST);
  }

  @Test
  void theFormatOverridesTheContent() {
    reading.options = reading.options.inFormat("flows");
    assertThat(reading.rules("arp")).containsExactly("1 arp forward");
    reading.options = reading.options.inFormat("prefixes");
    assertThatThrownBy(() -> reading.rules("deny any")).hasMessageContaining("line 1");
    reading.options = reading.options.inFormat("yaml");
    assertThatThrownBy(() -> reading.rules("arp"))
        .hasMessageContaining("--format takes classbench");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'syncToken':'1','prefixes':[{'ipv4Prefix':'10.0.0.0/8'},{'ipv6Prefix':'2001:db8::/32'}]}",
        "{'changeNumber':1,'values':[{'properties':{'addressPrefixes':['10.0.0.0/8','2001:db8::/32']}}]}",
        "{'last_updated_timestamp':'1','regions':[{'cidrs':[{'cidr':'10.0.0.0/8'},{'cidr':'2001:db8::/32'}]}]}",
        "{'result':{'ipv4_cidrs':['10.0.0.0/8'],'ipv6_cidrs':['2001:db8::/32']}}",
        "{'addresses':['10.0.0.0/8'],'ipv6_addresses':['2001:db8::/32']}",
        "[{'serviceArea':'Mail','urls':['a.example'],'ips':['10.0.0.0/8','2001:db8::/32']}]",
        "{'verifiable_password_authentication':false,'git':['10.0.0.0/8'],'web':['2001:db8::/32']}"
      })
  void readsEachCloudsRanges(String json) {
    assertThat(reading.routes(json.replace('\'', '"')))
        .containsExactly("10.0.0.0/8 null", "2001:db8::/32 null");
  }

  @Test
  void aScriptAddsAndDeletesFlows() {
    String script =
        """
        BR=s1
        sudo ovs-vsctl add-br $BR
        ovs-ofctl -O OpenFlow13 add-flow $BR 'udp,actions=drop'; ovs-ofctl add-flow s2 arp,actions=drop
        ovs-ofctl add-flow "$BR" \\
          "priority=010,tcp,tp_dst=022,actions=normal"
        ovs-ofctl del-flows s1 udp
        ovs-ofctl add-flows s1 - <<EOF
        priority=9,icmp,actions=drop
        EOF
        ovs-ofctl dump-flows s1 | grep drop
        """;
    reading.options = reading.options.onlyTable("s1");
    assertThat(reading.rules(script)).containsExactly("4 icmp drop", "3 tcp,tcp_dst=18 forward");
    assertThat(reading.warnings).singleElement().asString().contains("octal");
  }

  @Test
  void aMininetSessionKeepsItsFlowsAmongOtherOutput() {
    String session =
        """
        mininet> dpctl add-flow in_port=1,actions=output:2
        *** s1 ------------------
        mininet> h1 ping -c1 h2
        64 bytes from 10.0.0.2: icmp_seq=1 ttl=64
        mininet> s1 ovs-ofctl add-flow s1 in_port=2,actions=drop
        """;
    assertThat(reading.rules(session)).containsExactly("1 in_port=1 output:2", "2 in_port=2 drop");
  }

  @Test
  void whatPolicyShowPrintsIsReadBack() {
    List<Rule> rules = new ArrayList<>();
    for (String name :
        List.of(
            "web", "Büro 2", "# a: b", "x at switch 1", " 'q' ", "otherwise", "%", "deny any")) {
      rules.add(
          RuleText.parseRule(name, 7, "tcp,tp_dst=80-90", "output:1", OptionalLong.of(-1))
              .withPinned(true));
    }
    rules.sort(Comparator.comparing(Rule::name));
    rules.add(RuleText.parseRule("all", 0, "", "drop", OptionalLong.empty()));
    for (Policy policy : List.of(Policy.OPEN, new Policy(rules, List.of()))) {
      assertThat(
              reading
                  .file(utf8(String.join("\n", PolicyText.linesOf(PolicyDocument.of(policy)))))
                  .policy())
          .isEqualTo(policy);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Codes: C - connected~ 10.0.0.0/24 is subnetted, 1 subnets~O E2 10.1.1.0~   [110/2] via 192.0.2.1, 1d, Gi0 | 10.1.1.0/24 192.0.2.1
          Tue May 22 22:32:30.765 UTC~B 172.16.0.0 [200/0], 3w4d, Null0                  | 172.16.0.0/16 drop
          C 10.1.1.0 255.255.255.0 is directly connected, inside                         | 10.1.1.0/24 inside
          10.0.0.0/8, ubest/mbest: 1/0~   via 192.0.2.9, [9/0]~  *via 192.0.2.1%red, [1/0], 1d, static | 10.0.0.0/8 192.0.2.1
          10.0.0.0/8, ubest/mbest: 1/0, attached~  *via 10.0.0.2, Eth1/1, [0/0], 1d, direct | 10.0.0.0/8 Eth1/1
          VRF: default~ B E 10.0.0.0/8 [200/0] via 192.0.2.1, Et1~VRF: red~ S 0.0.0.0/0 [1/0] via 192.0.2.9 | 10.0.0.0/8 192.0.2.1
          IPv6 Routing Table - default - 1 entries~C 2001:DB8::/64 [0/0]~ via Vlan1, directly connected | 2001:db8::/64 Vlan1
          Codes: K - kernel,~> - selected route~O 10.0.0.0/8 [110/1] via 192.0.2.9, e0~S>* 10.0.0.0/8 [1/0] via 192.0.2.1, e0 | 10.0.0.0/8 192.0.2.1
          10.0.0.0/8 \\ nexthop dev a weight 1 \\ nexthop via 192.0.2.1 dev b            | 10.0.0.0/8 a
          throw 10.0.0.0/8~local 10.0.0.1 dev lo table local~default from ::/1 dev a table 7 | 10.0.0.0/8 -
          Destination Gateway Genmask Flags Metric Iface~10.0.0.0 - 255.0.0.0 ! 0 -      | 10.0.0.0/8 drop
          Destination Gateway Genmask Flags Iface~10.0.0.0 0.0.0.0 255.0.0.0 U *         | 10.0.0.0/8 drop
          Destination Next Hop Flag Met Ref Use If~[::]/0 [::] U 1 0 0 wg0               | ::/0 wg0
          10.0.0.0/8,20 ㎡                                                               | 10.0.0.0/8 20 ㎡
          10.0.0.0/8 東京１                                                               | 10.0.0.0/8 東京１
          """)
  void readsTheRouteThatTheDeviceUses(String text, String route) {
    assertThat(reading.routes(lines(text))).containsExactly(route);
  }

  @Test
  void anotherRoutingTableCanBePicked() {
    String routes = "default via 192.0.2.1 dev a\n10.0.0.0/8 dev b table 100";
    reading.options = reading.options.onlyTable("100");
    assertThat(reading.rules(routes)).containsExactly("1 ip,ipv4_dst=10.0.0.0/8 forward");
    assertThatThrownBy(() -> reading.routes("10.0.0.0/8 dev b table 100"))
        .hasMessageEndingWith("picks one of [100]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          ip.src,ip.dst,tcp.dstport,udp.dstport~10.0.0.1,10.0.0.2,,53                    # udp,udp_dst=53
          ip.src;ip.dst;ip.proto;udp.dstport;icmp.type~10.0.0.1,::;10.0.0.2,::;1,17;53;3 # icmp,icmpv4_type=3
          ipv6.src>ipv6.dst>ip.src>ip.dst>tcp.dstport>tcp.flags~>>10.0.0.1>10.0.0.2>80>0x0012 # tcp,tcp_dst=80,tcp_flags=syn|ack
          IPV6_SRC_ADDR|IPV6_DST_ADDR|IPV4_SRC_ADDR|IPV4_DST_ADDR|PROTOCOL|ICMP_TYPE~::|::|10.0.0.1|10.0.0.2|1|2048 # icmp,icmpv4_type=8
          sIP|dIP|sPort|dPort|pro|iTy|iCo|~10.0.0.1|10.0.0.2|0|771|1|3|3|                # icmp,icmpv4_type=3,icmpv4_code=3
          proto,srcAddr,srcPort,dstAddr,dstPort~1,10.0.0.1,0,10.0.0.2,8.0                # icmp,icmpv4_type=8
          Date first seen Duration Proto Src IP Addr:Port Dst IP Addr:Port~2024-01-01 00:00:00.000 0.000 UDP 10.0.0.1:0 -> 10.0.0.2:53 1 40 1~Summary: total flows: 1 # udp,udp_dst=53
          """)
  void readsEachCollectorsFlows(String text, String packet) {
    String tabbed = lines(text).replaceAll("(?<!-)>", "\t");
    assertThat(reading.packets(tabbed))
        .singleElement()
        .extracting(read -> read.replace(",ipv4_src=10.0.0.1,ipv4_dst=10.0.0.2", ""))
        .isEqualTo(packet);
  }

  @Test
  void aColumnLikeAPortIsNeverZeroInSilence() {
    assertThatThrownBy(() -> reading.packets("src,dst,port,proto\n10.0.0.1,10.0.0.2,80,6"))
        .hasMessageContaining("the column 'port' looks like a port");
    assertThatThrownBy(
            () -> reading.packets("src,dst,sport,dport,ip_protocol_nr\n10.0.0.1,10.0.0.2,1,80,6"))
        .hasMessageContaining("looks like");
    assertThatThrownBy(() -> reading.packets("ip.src;ip.dst;tcp.srcport\n10.0.0.1;10.0.0.2;40,000"))
        .hasMessageContaining("not '40,000'");
    reading.warnings.clear();
    reading.packets("address,port\n10.0.0.1,80");
    assertThat(reading.warnings).singleElement().asString().contains("'port'");
  }
}
