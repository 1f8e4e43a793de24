package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleFilesTest {
  private static final String PIPELINE =
      """
      table=1,priority=9,udp actions=drop
      table=0,priority=1,ct_state=+trk actions=drop
      table=0,priority=1,in_port=uplink actions=goto_table:1
      """;

  private final Reading reading = new Reading();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "@10.9.9.9/8 192.0.2.0/24 0 : 65535 80 : 90 0x06/0xff",
        "10.0.0.0/255.0.0.0,192.0.2.0/24,0:65535,80-90,6/255",
        "@10.0.0.0/8 192.0.2.0/24 0 : 65535 80 \013 : 90 0x06/0xff",
        "\"@10.0.0.0/8\";\"192.0.2.0/24\";\"0 : 65535\";\"80 : 90\";\"0x06/0xFF\";",
        "@10.0.0.0 255.0.0.0 192.0.2.0 255.255.255.0 * 80 :90 tcp # web",
        "Protocol,Dst IP,Src IP,Dst Port,Src Port\n6,192.0.2.0/24,10.0.0.0/8,80:90,0:65535",
        "tcp nw_src=10.0.0.0/8 nw_dst=192.0.2.0/24 tp_dst=80-90 actions=forward # web",
        "\"tcp,nw_src=10.0.0.0/8,nw_dst=192.0.2.0/24,tp_dst=80-90,actions=normal\"",
        "access-list 101 permit tcp 10.0.0.0 0.255.255.255 192.0.2.9 0.0.0.255 range 80 90",
        "access-list in extended permit tcp 10.0.0.0 255.0.0.0 192.0.2.0 255.255.255.0 range www 90",
        "Extended IP access list 101\n  10 permit 6 10.0.0.0/8 192.0.2.0/24 range 80 90 (7 matches)",
        "[{\"name\":\"a\",\"priority\":\"1\",\"actions\":\"forward\",\n"
            + "\"match\":\"tcp,nw_src=10.0.0.0/8,nw_dst=192.0.2.0/24,tp_dst=80-90\"},]"
      })
  void oneRuleInManySpellings(String text) {
    assertThat(reading.rules(text))
        .filteredOn(rule -> !rule.startsWith("0 ") && !rule.contains("ip_frag=later"))
        .containsExactly("1 tcp,ipv4_src=10.0.0.0/8,ipv4_dst=192.0.2.0/24,tcp_dst=80-90 forward");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          @10.0.0.0/33 0.0.0.0/0 0 : 1 0 : 1 0x06/0xFF | needs a length from 0 to 32
          @10.0.0/8 0.0.0.0/0 0 : 1 0 : 1 0x06/0xFF    | '10.0.0/8' is not an IPv4 or IPv6
          @10.0.0.0/8 0.0.0.0/0 9 : 1 0 : 1 0x06/0xFF  | port range 9-1 must rise
          @10.0.0.0/8 0.0.0.0/0 0 : 1 0 : 70000 6/255  | from 0 to 65535, not '70000'
          @10.0.0.0/8 0.0.0.0/0 0 : 1 0 : 1            | the protocol is missing
          @10.0.0.0/8 0.0.0.0/0 0 : 1 0 : 1 0x06       | needs its mask
          @10.0.0.0/8 ::/0 0 : 1 0 : 1 0x06/0xFF       | one prefix is IPv4
          10.0.0.256/24                                | is not an IPv4 or IPv6
          10.0.0.0/255.0.255.0                         | no holes
          10.0.0.1-10.0.0.9                            | is a range
          10.0.0.1 - 10.0.0.9                          | a range of addresses
          W 10.0.0.0/8                                 | a withdrawal
          priority=70000,ip actions=drop               | priority must be a number from 0 to 65535
          duration=1s, table=0, priority=1,ip          | cut off before its actions
          ip,nw_dts=10.0.0.1 actions=drop              | unknown field 'nw_dts'
          ip,ct_state=+trk actions=drop                | connection-tracking
          ip actions=resubmit(,1)                      | cannot have the action resubmit
          table=1,ip actions=drop                      | --table
          in_port=uplink actions=drop                  | --no-names
          access-list 101 permit tcp any any ttl eq 1  | cannot express 'ttl'
          access-list 101 deny tcp any any eq 80 fragments | takes no ports
          access-list 101 permit tcp any any eq wwww   | unknown port 'wwww'
          access-list 101 permit ip any any eq 80      | needs tcp, udp or sctp
          access-list 101 allow ip any any             | expected permit or deny
          access-list 101 permit ip 10.0.0.0 0.0.0.255 | the destination address is missing
          {"rule":[{"name":"a","priority":-1,"actions":""}]} | rule 'a': priority must be
          {"rule":[{"name":"a","priority":1}]}         | needs a priority and actions
          {"rule":[{"name":"a","mach":"ip"}]}          | unknown key 'mach'
          {"rule":[{"name":"a"                         | cut off
          """)
  void aBadRuleStopsTheRunWithItsLineAndCause(String line, String cause) {
    assertThatThrownBy(() -> reading.rules("# one\r\n\r\n" + line))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("in, line 3: ")
        .hasMessageContaining(cause);
  }

  @Test
  void theFlagsColumnGetsOneWarning() {
    reading.rules(Sample.CLASSBENCH.text);
    assertThat(reading.warnings).containsExactly("in: the flags column is ignored");
  }

  @Test
  void skippedRulesAreCountedAndKeepTheirPlaces() {
    reading.options = RuleOptions.forMatching(reading.warnings::add).skippingUnsupported(true);
    assertThat(reading.rules(PIPELINE)).containsExactly("3 in_port=32768 forward", "1 udp drop");
    assertThat(reading.warnings)
        .anyMatch(warning -> warning.matches("skipped 1 rule .*line 2: 'ct_state'.*"))
        .anyMatch(warning -> warning.contains("2 tables are read as one"));
    assertThat(reading.file(utf8(PIPELINE)).skipped()).isEqualTo(1);
    assertThatThrownBy(() -> reading.rules("nw_dst=10.0.0.300 actions=drop"))
        .hasMessageContaining("must be an IPv4 address");
  }

  @Test
  void refusesMoreRulesThanTheLimit() {
    reading.options = reading.options.atMost(2);
    assertThat(reading.rules(Sample.CLASSBENCH.text)).hasSize(2);
    assertThatThrownBy(() -> reading.rules(Sample.PREFIXES.text))
        .hasMessage("in, line 3: there are more rules than the limit of 2");
  }

  @Test
  void oneTableCanBePicked() {
    reading.options = reading.options.onlyTable("1");
    assertThat(reading.rules(PIPELINE)).containsExactly("1 udp drop");
    assertThat(reading.rules("access-list 2 deny any\naccess-list 1 permit 10.0.0.1"))
        .containsExactly("2 ip,ipv4_src=10.0.0.1 forward", "0 ip drop");
    reading.options = reading.options.onlyTable("7");
    assertThatThrownBy(() -> reading.rules(PIPELINE)).hasMessageEndingWith("only [0, 1]");
  }

  @Test
  void warnsOfSeveralDumpsButNotOfOneInParts() {
    String flow = "\nip actions=drop\n";
    reading.rules("NXST_FLOW reply: flags=[more]" + flow + "NXST_FLOW reply:" + flow + "$");
    assertThat(reading.warnings).isEmpty();
    reading.rules("*** s1 ----" + flow + "*** s2 ----" + flow);
    assertThat(reading.warnings).containsExactly("in: several dumps are read as one table");
  }

  @Test
  void aLaterFlowReplacesAnEarlierOne() {
    assertThat(reading.rules("ip actions=output:1\nip actions=output:2"))
        .containsExactly("1 ip output:2", "2 ip output:2");
  }

  @Test
  void findsTheAccessListsOfAConfiguration() {
    String configuration =
        """
        hostname edge
        interface Vlan2
         ip address 192.0.2.1 255.255.255.0
        ip access-list standard admins
         20 deny   any
         10 permit 10.0.0.0, wildcard bits 0.0.0.255
        mac access-list extended phones
         permit any any
        route-map out permit 10
        access-list 700 permit 0000.0c00.0000 0000.00ff.ffff
        ipv6 access-list six
         permit icmp any 2001:db8::/32 nd-ns dscp af11
        end
        """;
    assertThat(reading.rules(configuration))
        .containsExactly(
            "2 ip,ipv4_src=10.0.0.0/24 forward",
            "1 ip drop",
            "3 icmp6,ip_dscp=10,ipv6_dst=2001:db8::/32,icmpv6_type=135 forward",
            "3 icmp6,ip_dscp=10,ipv6_dst=2001:db8::/32,ip_frag=later forward",
            "0 ip drop",
            "0 ipv6 drop");
    assertThat(reading.file(utf8(configuration)).policy().defaultActions())
        .isEqualTo(Policy.FORWARD);
    assertThatThrownBy(() -> reading.rules("ip access-list extended a\n permti ip any any"))
        .hasMessageContaining("line 2");
  }

  @Test
  void aPolicySurvivesJson() {
    Rule odd = RuleText.parseRule("\"é\\", 7, "udp6,udp_dst=1-9", "output:1", OptionalLong.of(-1));
    Rule any = RuleText.parseRule("any", Integer.MAX_VALUE, "", "drop", OptionalLong.empty());
    for (Policy policy :
        List.of(Policy.OPEN, new Policy(List.of(odd, any.withPinned(true)), List.of()))) {
      assertThat(reading.file(PolicyJson.toBytes(policy)).policy()).isEqualTo(policy);
    }
  }

  @Test
  void jsonKeepsThePrecedenceOfTiesThatAreNotInTheOrderOfTheirNames() {
    Rule first = RuleText.parseRule("z", 1, "tcp", "drop", OptionalLong.empty());
    Rule second = RuleText.parseRule("a", 1, "ip", "forward", OptionalLong.empty());
    assertThat(reading.rules(PolicyJson.toBytes(new Policy(List.of(first, second), List.of()))))
        .containsExactly("1 tcp drop", "2 ip forward");
  }
}
