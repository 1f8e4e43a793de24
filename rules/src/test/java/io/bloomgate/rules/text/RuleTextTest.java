package io.bloomgate.rules.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.Fragments;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleTextTest {
  private static Rule rule(String match, String actions) {
    return RuleText.parseRule("r", 1, match, actions, OptionalLong.empty());
  }

  @Test
  void readsFieldsAndRanges() {
    Rule rule = rule("tcp,ipv4_dst=10.0.0.0/8,tcp_dst=80-90", "forward");
    assertThat(rule.match())
        .isEqualTo(
            Match.builder()
                .exact(Field.ETH_TYPE, 0x800)
                .exact(Field.IP_PROTO, 6)
                .prefix(Field.IPV4_DST, 0, 0x0a000000, 8)
                .build());
    assertThat(rule.destinationPorts()).isEqualTo(new PortRange(80, 90));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tp_dst=80 , NW_DST = 10.1.2.3/255.255.0.0 TCP | tcp,ipv4_dst=10.1.0.0/16,tcp_dst=80
          ipv4_dst=10.0.0.1,udp_src=1-9                 | udp,ipv4_dst=10.0.0.1,udp_src=1-9
          ip,l4_dst=5-6                                 | ip,l4_dst=5-6
          arp,nw_src=1.2.3.4,nw_proto=2                 | arp,arp_op=2,arp_spa=1.2.3.4
          icmp6,icmp_type=135,nd_target=FE80:0::1       | icmp6,icmpv6_type=135,ipv6_nd_target=fe80::1
          tcp,tcp_flags=-ACK+syn,nw_frag=not_later      | tcp,ip_frag=not_later,tcp_flags=+syn-ack
          tcp6,tcp_flags=0x10/0x10,ip_frag=1/1          | tcp6,ip_frag=yes,tcp_flags=+ack
          tcp,tcp_flags=2                               | tcp,tcp_flags=syn
          tcp,tcp_flags=+fin-[800]                      | tcp,tcp_flags=0x1/0x801
          dl_vlan=10                                    | vlan_vid=0x100a
          vlan_vid=10                                   | vlan_vid=0x100a
          vlan_tci=0x0000                               | vlan_vid=0x0
          vlan_tci=0xb00a                               | vlan_vid=0x100a,vlan_pcp=5
          vlan_pcp=3                                    | vlan_vid=0x1000/0x1000,vlan_pcp=3
          ip,nw_tos=40,in_port=LOCAL                    | ip,in_port=local,ip_dscp=10
          nw_src=1.2.3.4/255.0.255.0                    | ip,ipv4_src=1.0.3.0/255.0.255.0
          """)
  void readsOtherSpellings(String written, String canonical) {
    assertThat(RuleText.formatMatch(rule(written, ""))).isEqualTo(canonical);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tcp_dst=80               | drop         | tcp_dst needs tcp or tcp6
          udp,tcp_flags=+ack       | drop         | tcp_flags needs ip_proto 6
          tcp,tcp_flags=+ack-ack   | drop         | names a flag twice
          tcp,tcp_flags=+sin       | drop         | is no TCP flag
          tcp,tcp_flags=           | drop         | is no TCP flag
          ip,ip_frag=maybe         | drop         | must be no, yes, first, later or not_later
          udp,ip_frag=later,tp_dst=5   | drop     | a later fragment has no ports
          udp,ip_frag=later,tp_dst=5-9 | drop     | a later fragment has no ports
          udp,tcp_dst=80           | drop         | tcp_dst needs ip_proto 6
          ipv6,ipv4_dst=1.2.3.4    | drop         | ipv4_dst needs eth_type 0x0800
          ip,nw_dst=1.2.3.256      | drop         | must be an IPv4 address, not '1.2.3.256'
          ip,nw_dst=1.2.3.0/33     | drop         | from 0 to 32, not '33'
          tcp,tcp_dst=65536        | drop         | from 0 to 65535
          tcp,tcp_dst=9-1          | drop         | must rise
          tcp,tcp_dst=1-2,tp_dst=4 | drop         | given twice
          icmp,tp_src=8            | drop         | write icmp_type
          tp_dst=0,icmp6           | drop         | write icmp_type
          colour=red               | drop         | unknown field 'colour'
          ct_state=+trk            | drop         | connection-tracking
          ip                       | fly          | unknown action 'fly'
          ip                       | drop,forward | drop must be the only action
          ip                       | output:0     | cannot output
          ip                       | output:      | is not a port
          ip                       | group:       | must be a number
          arp                      | set_field:1->ip_dscp | setting ip_dscp needs ip or ipv6
          """)
  void errorsNameTheRuleAndTheCause(String match, String actions, String cause) {
    assertThatThrownBy(() -> rule(match, actions))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("rule 'r': ")
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "drop",
        "set_field:10->ip_dscp,forward",
        "output:7,controller,controller:64,flood,in_port,group:4294967040,set_queue:2",
        "push_vlan:0x8100,set_field:0x1064->vlan_vid,pop_vlan,push_mpls:0x8847,pop_mpls:0x800",
        "push_pbb:0x88e7,pop_pbb,set_mpls_ttl:3,dec_mpls_ttl,mod_nw_ttl:9,dec_ttl",
        "copy_ttl_in,copy_ttl_out,set_field:2001:db8::1->ipv6_dst",
        "set_field:02:00:00:00:0a:ff->eth_dst"
      })
  void actionsSurviveTheRoundTrip(String text) {
    assertThat(RuleText.formatActions(RuleText.parseActions(text))).isEqualTo(text);
  }

  @Test
  void refusesEndlessLists() {
    assertThatThrownBy(() -> rule("in_port=1,".repeat(100_000), "drop"))
        .hasMessageContaining("at most 1000 parts");
  }

  @Test
  void oldActionsTakeTheirSenseFromTheMatch() {
    Rule rule = rule("udp,vlan_tci=0", "mod_tp_dst:53,mod_vlan_vid:5,2");
    assertThat(RuleText.formatActions(rule.actions()))
        .isEqualTo("set_field:53->udp_dst,push_vlan:0x8100,set_field:0x1005->vlan_vid,output:2");
  }

  @Test
  void randomMatchesSurviveTheRoundTrip() {
    List<String> kinds =
        List.of("", "ip", "tcp", "udp6", "sctp", "icmp", "arp", "mpls", "icmp6,icmpv6_type=135");
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      Match match = RuleText.parseMatch(kinds.get(i % kinds.size()));
      for (Field field : Field.values()) {
        Match.Term present = match.term(field);
        boolean free = (present.maskLow() | present.maskHigh()) == 0;
        if (free && field.prerequisite().isMetBy(match) && random.nextInt(4) == 0) {
          long mask = field.isMaskable() && random.nextBoolean() ? random.nextLong() : -1;
          match =
              match.toBuilder()
                  .masked(field, random.nextLong(), random.nextLong(), mask, mask)
                  .build();
        }
      }
      if (Fragments.asksForAbsentFields(match)) {
        match = match.toBuilder().wildcard(Field.IP_FRAG).build();
      }
      String text = RuleText.formatMatch(match);
      assertThat(RuleText.parseMatch(text)).as(text).isEqualTo(match);
      long[] key = match.pattern().toKey(Keys.WORDS);
      assertThat(RuleText.parsePacket(RuleText.formatPacket(key))).as(text).isEqualTo(key);
    }
  }

  @Test
  void ipv6TextAgreesWithTheJdk() throws Exception {
    Random random = new Random(2);
    long[] halves = new long[2];
    for (int i = 0; i < 5_000; i++) {
      ByteBuffer bytes = ByteBuffer.allocate(16);
      while (bytes.hasRemaining()) {
        bytes.putShort((short) (random.nextBoolean() ? 0 : random.nextInt(0xffff) >> i % 16));
      }
      String text = Addresses.format(true, bytes.getLong(0), bytes.getLong(8));
      assertThat(InetAddress.getByName("[" + text + "]").getAddress()).isEqualTo(bytes.array());
      assertThat(Addresses.parseIpv6(text, 0, text.length(), halves)).isTrue();
      assertThat(halves).containsExactly(bytes.getLong(0), bytes.getLong(8));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", ":", ":::", "1::2::3", "1:2:3:4:5:6:7", "::12345", "1::2:", "::1.2.3", "g::"})
  void refusesMalformedIpv6(String text) {
    assertThat(Addresses.parseIpv6(text, 0, text.length(), new long[2])).isFalse();
  }
}
