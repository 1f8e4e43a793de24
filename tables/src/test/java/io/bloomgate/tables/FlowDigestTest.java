package io.bloomgate.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlowDigestTest {
  /** The values are those of release 0.1.0, with whose switches a controller compares digests. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '' | drop | b89d64679be855aa
          tcp,ipv4_src=10.0.0.0/8,tcp_dst=0x50/0xfff0 | output:2 | 3aa63cc3bf32ffd
          udp6,ipv6_dst=2001:db8::/32,udp_src=53 | controller | b3391954ba7c0587
          in_port=3,dl_vlan=7,arp | pop_vlan,push_vlan:0x88a8,set_queue:4,group:5 | 68c3318f7f5ca5e9
          ipv6 | set_field:2001:db8::1->ipv6_dst,dec_ttl,mod_nw_ttl:200 | b2bf74a88f5205d1
          eth_type=0x8847 | push_mpls:0x8847,set_mpls_ttl:3,dec_mpls_ttl,pop_mpls:0x86dd | d688545c08ef5dff
          ip | copy_ttl_in,copy_ttl_out,push_pbb:0x88e7,pop_pbb,forward | aa80fab140396521
          """)
  void isThatOfTheRelease(String match, String actions, String digest) {
    List<Action> list = RuleText.parseActions(actions);
    var instructions = new Instructions(6, list, true, list.reversed(), 1, 3, 9);

    assertThat(FlowDigest.of(new Flow(RuleText.parseMatch(match), 7, -9, instructions)))
        .isEqualTo(Long.parseUnsignedLong(digest, 16));
  }
}
