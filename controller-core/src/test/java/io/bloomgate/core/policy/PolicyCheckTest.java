package io.bloomgate.core.policy;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyCheckTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          metadata=5 | drop                    | no metadata
          ip         | forward,forward         | only once
          ip         | output:2                | names its switch
          ip         | flood                   | use forward
          ip         | set_field:80->tcp_dst   | tcp_dst
          ip         | set_field:4101->vlan_vid | vlan_vid
          ip         | set_field:6->ip_proto   | cannot set ip_proto
          ip         | group:1                 | actions are
          """)
  void aRuleThatCannotBeCarriedOutIsRefusedByName(String match, String actions, String cause) {
    assertThatThrownBy(() -> check(rule(match, actions)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("'web'", cause);
  }

  @Test
  void namesAreUnique() {
    assertThatThrownBy(() -> check(rule("ip", "drop"), rule("tcp", "drop")))
        .hasMessage("rule 'web': another rule has this name");
  }

  @Test
  void anOrdinaryRulePasses() {
    assertThatCode(() -> check(rule("tcp,tcp_dst=80-90", "set_field:10->ip_dscp,forward")))
        .doesNotThrowAnyException();
  }

  private static Rule rule(String match, String actions) {
    return RuleText.parseRule("web", 1, match, actions, OptionalLong.empty());
  }

  private static void check(Rule... rules) {
    PolicyCheck.check(new Policy(List.of(rules), Policy.FORWARD));
  }
}
