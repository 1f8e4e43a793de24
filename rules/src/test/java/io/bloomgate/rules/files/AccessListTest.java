package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the tables, ~ parts lines and + parts rules. */
class AccessListTest {
  private final Reading reading = new Reading();

  /** The matches of the entries, but for those of later fragments. */
  private String matches(String lines) {
    return String.join(
        " + ",
        reading.rules(lines.replace('~', '\n')).stream()
            .filter(rule -> !rule.startsWith("0 ") && !rule.contains("=later forward"))
            .map(rule -> rule.split(" ", -1)[1])
            .toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          access-list 1 deny 10.0.0.0 0.0.0.255                           | ip,ipv4_src=10.0.0.0/24
          access-list 101 deny ip 0.0.0.0 255.255.255.255 10.0.0.1 0.0.0.0 | ip,ipv4_dst=10.0.0.1
          access-list 101 deny ip host 10.0.0.0 host 255.0.0.0            | ip,ipv4_src=10.0.0.0,ipv4_dst=255.0.0.0
          access-list 101 deny ip 10.1.0.0 255.255.0.0 any                | ip,ipv4_src=10.1.0.0/16
          access-list in deny ip 10.0.0.1 255.255.255.255 any             | ip,ipv4_src=10.0.0.1
          access-list a extended deny ip 0.0.0.0 0.0.0.0 any              | ip
          access-list a extended deny udp any any eq radius               | udp,udp_dst=1645 + udp6,udp_dst=1645
          access-list a extended deny icmp any any echo                   | icmp,icmpv4_type=8
          access-list a extended deny icmp6 any any echo                  | icmp6,icmpv6_type=128
          access-list a standard deny host 10.0.0.1                       | ip,ipv4_dst=10.0.0.1
          name 10.0.0.1 Db~access-list a extended deny ip host Db any log 4 interval 9 | ip,ipv4_src=10.0.0.1
          ip access-list a~ 10 deny udp any any eq radius kerberos        | udp,udp_dst=88 + udp,udp_dst=1812
          ipv4 access-list a~ 10 deny ipv4 10.0.0.0/8 any (3 matches)     | ip,ipv4_src=10.0.0.0/8
          ipv4 access-list a~ 10 deny tcp any any~ 10 deny udp any any    | udp
          ipv6 access-list a~ deny udp any any sequence 9~ deny tcp any any sequence 1 | tcp6 + udp6
          ipv6 access-list a~ deny icmp any any no-admin                  | icmp6,icmpv6_type=1,icmpv6_code=1
          access-list 101 permit tcp any any neq 80                       | tcp,tcp_dst=0-79 + tcp,tcp_dst=81-65535
          access-list 101 permit tcp any eq 1 2 any eq www 443            | tcp,tcp_dst=80,tcp_src=1-2 + tcp,tcp_dst=443,tcp_src=1-2
          access-list 101 deny tcp any any established                    | tcp,tcp_flags=+ack + tcp,tcp_flags=+rst
          access-list 101 deny tcp any any syn fin                        | tcp,tcp_flags=+syn + tcp,tcp_flags=+fin
          IP access list a~ 10 deny tcp any any syn fin [match=3]         | tcp,tcp_flags=+fin+syn
          access-list 101 deny tcp any any match-all +syn -ack            | tcp,tcp_flags=+syn-ack
          access-list 101 deny ip any any fragments                       | ip,ip_frag=later
          access-list 101 deny ahp any any log-input mine                 | ip,ip_proto=51
          r(config)#ip access-list standard a~r(config-std-nacl)#deny any~r(config-std-nacl)#^Z~r#sh access-l~Standard IP access list a~ 10 deny any (2 match(es)) | ip
          Extended IP access list a~ --More-- \b\b\b\b\b\b  10 deny tcp any any | tcp
          r(config)#ip access-l ext a~r(config-ext-nacl)#den tcp any any~r(config-ext-nacl)#do sh run | tcp
          """)
  void eachDialectMeansWhatItsDeviceDoes(String lines, String matches) {
    assertThat(matches(lines)).isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ip access-list extended a~ deny tcp any any eq 80~ deny udp any any~ no deny tcp any any eq www | udp
          ip access-list extended a~ remark r~ deny tcp any any~ deny udp any any~ no 20                  | tcp
          ip access-list a~ remark r~ deny tcp any any~ deny udp any any~ no 20                           | udp
          ip access-list a~ deny tcp any any~ deny udp any any~ resequence 1 1~ no 1                      | udp
          ip access-list a~ deny tcp any any~no ip access-list a~ip access-list a~ deny udp any any       | udp
          access-list 101 deny tcp any any~no access-list 101 deny esp any any~access-list 101 deny udp any any | udp
          access-list 101 deny tcp any any~ip access-list extended 101~ 5 deny udp any any                | udp + tcp
          access-list a extended deny tcp any4 any4~access-list a line 1 extended deny udp any4 any4      | udp + tcp
          access-list a extended deny tcp any4 any4~access-list a extended deny udp any4 any4~no access-list a extended deny tcp any4 any4 | udp
          access-list a extended deny tcp any4 any4 inactive~access-list a extended deny udp any4 any4    | udp
          access-list a extended deny tcp any4 any4~clear configure access-list a~access-list a extended deny udp any4 any4 | udp
          """)
  void laterStatementsEditAList(String lines, String matches) {
    assertThat(matches(lines)).isEqualTo(matches);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "object-group network N~ 10.0.0.0 255.0.0.0~object-group service S~ tcp eq www~ip access-list extended a~ deny object-group S object-group N any",
        "object-group network ipv4 N~ 10.0.0.0/8~object-group port P~ eq 80~ipv4 access-list a~ 10 deny tcp net-group N any port-group P",
        "ip access-list a~ 10 deny tcp addrgroup N any portgroup P~object-group ip address N~ 10 10.0.0.0 0.255.255.255~object-group ip port P~ 10 eq 80",
        "object network O~ subnet 10.0.0.0 255.0.0.0~object-group network N~ network-object object O~object-group service P tcp~ port-object eq www~access-list a extended deny tcp object-group N any object-group P",
        "object service S~service tcp destination eq 80~object network O~range 10.0.0.0 10.255.255.255~access-list a extended deny object S object O any",
        "access-list a line 1 extended deny tcp object-group N any eq www (hitcnt=0) 0x1~  access-list a line 1 extended deny tcp 10.0.0.0 255.0.0.0 any eq www (hitcnt=0) 0x2"
      })
  void groupsStandForTheirMembers(String lines) {
    assertThat(matches(lines)).isEqualTo("tcp,ipv4_src=10.0.0.0/8,tcp_dst=80");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "banner motd #~access-list 1 permit any~#",
        "banner login \003~deny any~\003",
        "banner login~permit ip any any~EOF",
        "mac access-list extended m~ permit any any",
        "ip prefix-list p~ seq 10 permit 10.0.0.0/8",
        "access-list 700 permit 0000.0c00.0000 0000.00ff.ffff",
        "interface Vlan1~ description permit any host~ ip access-group a in",
        "Reflexive IP access list r~ permit tcp host 10.0.0.1 eq 1 host 10.0.0.2 eq 2 (time left 9)",
        "ip access-list log-update threshold 1"
      })
  void otherBlocksChangeNoMatch(String block) {
    String list = "ip access-list extended a~ deny tcp any any";
    assertThat(matches("hostname r~" + block + "~" + list + "~" + block)).isEqualTo("tcp");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ip access-list extended a~ deny ip 10.1.0.0 255.255.0.0 any      | line 2: '255.255.0.0' looks like a netmask
          access-list 101 deny ip 10.0.0.1 255.255.255.255 any             | line 1: '255.255.255.255' looks like a netmask
          access-list a extended deny ip 10.0.0.0 0.0.0.255 any            | line 1: '0.0.0.255' looks like a wildcard
          access-list a extended deny ip any any~ip access-list extended b | line 2: the file is ambiguous
          ip acess-list extended a~ deny ip any any                        | line 1:
          hostname r~ip extended a~ deny ip any any                        | line 3: 'deny ip any any' stands in no
          access-list 1010 deny ip any any                                 | line 1: an IP list's number
          ip access-list a~ 10 deny tcp any any~ 10 permit ip any any      | line 3: line 2 has sequence number 10
          ip access-list extended a~ deny udp any any eq radius            | unknown port 'radius'
          ip access-list extended a~ deny ip host ::1 any                  | is not IPv4
          banner motd ^C~access-list 1 deny any                            | line 1: the banner is never closed
          object-group network N~ hots 10.0.0.1~access-list 101 deny ip object-group N any | line 3: in the group's line 2
          object-group network N~ group-object N~access-list 101 deny ip object-group N any | groups hold themselves
          """)
  void whatIsUnclearStopsTheRun(String lines, String cause) {
    reading.options = reading.options.skippingUnsupported(true);
    assertThatThrownBy(() -> matches(lines))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void theFormatSaysWhoseMaskItIs() {
    String entry = "access-list 101 deny ip 10.0.0.1 255.255.255.255 any";
    reading.options = reading.options.inFormat("ios");
    assertThat(matches(entry)).isEqualTo("ip");
    reading.options = reading.options.inFormat("ASA");
    assertThat(matches(entry)).isEqualTo("ip,ipv4_src=10.0.0.1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ipv6 access-list a~ deny ahp any any",
        "ipv6 access-list a~ deny 44 any any",
        "ip access-list extended a~ deny ip any any time-range night (inactive)",
        "ip access-list extended a~ deny ip object-group ELSEWHERE any",
        "ip access-list a~ deny tcp any any syn fin",
        "access-list a remark r~access-list a extended deny ip any interface outside"
      })
  void leavingOutADenyIsSaidToOpenThePolicy(String lines) {
    assertThatThrownBy(() -> matches(lines)).hasMessageContaining("--skip-unsupported");
    reading.options = reading.options.skippingUnsupported(true);
    assertThat(matches(lines)).isEmpty();
    assertThat(reading.warnings)
        .anyMatch(warning -> warning.matches(".*deny packets, the first at line 2.*more open.*"));
    reading.warnings.clear();
    matches(lines.replace("deny", "permit"));
    assertThat(reading.warnings).isNotEmpty().noneMatch(warning -> warning.contains("more open"));
  }

  @Test
  void aLaterFragmentMeetsAPermitWithPortsAndPassesOverADeny() {
    String list =
        """
        access-list 101 deny udp any any lt 1024
        access-list 101 deny icmp any any echo-reply
        access-list 101 deny tcp any any match-all -syn
        access-list 101 permit udp any host 192.0.2.1 eq 2049
        access-list 101 deny udp any any
        """;
    String later = ",ip_frag=later";
    assertThat(
            reading.places(
                list,
                "udp,nw_dst=192.0.2.1" + later,
                "udp" + later,
                "icmp" + later,
                "tcp" + later,
                "udp,ip_frag=first",
                "icmp",
                "tcp"))
        .containsExactly(4, 5, 0, 0, 1, 2, 3);
  }

  @Test
  void theImplicitDenyIsForTheListsOwnFamily() {
    String ipv4 = "access-list 101 permit tcp any any";
    assertThat(reading.forwards(ipv4, "udp")).isFalse();
    assertThat(reading.forwards(ipv4, "udp6")).isTrue();
    assertThat(reading.forwards("ipv6 access-list a\n permit tcp any any", "udp6")).isFalse();
    assertThat(reading.forwards("ipv6 access-list a\n permit tcp any any", "udp")).isTrue();
    assertThat(reading.forwards("access-list a extended permit tcp any4 any4", "udp6")).isFalse();
    assertThat(reading.file(utf8(ipv4)).policyWithDefault(Policy.FORWARD).rules())
        .allMatch(rule -> rule.actions().equals(Policy.FORWARD));
  }

  @Test
  void eachRuleKeepsItsFileListAndLine() {
    RuleFile file =
        reading.file(utf8("!\nip access-list extended Edge\n deny tcp any any established"));
    Origin entry = new Origin("in", "Edge", 3, 1);
    assertThat(file.origins()).containsExactly(entry, entry, new Origin("in", "Edge", 0, 0));
    assertThat(file.policy().rules())
        .extracting(Rule::name)
        .containsExactly("r0000001.1", "r0000001.2", "implicit-deny-ipv4");
    assertThat(file.entries()).isEqualTo(1);
    assertThat(file.barePrefixes()).isFalse();
    assertThat(reading.file(utf8("10.0.0.0/8")).barePrefixes()).isTrue();
    assertThat(reading.file(utf8("10.0.0.0/8 drop")).barePrefixes()).isFalse();
  }

  @Test
  void aBarePrefixKeepsItsOwnLine() {
    RuleFile file = reading.file(utf8("10.0.0.0/8\n\n11.0.0.0/8\n12.0.0.0/8\n"));

    assertThat(file.origins()).extracting(Origin::line).containsExactly(1L, 3L, 4L);
  }

  @Test
  void aPrecedenceIsEightDscpValues() {
    assertThat(
            reading.places(
                "access-list 101 deny ip any any precedence flash",
                "ip,ip_dscp=23",
                "ip,ip_dscp=24",
                "ip,ip_dscp=31",
                "ip,ip_dscp=32"))
        .containsExactly(0, 1, 1, 0);
  }
}
