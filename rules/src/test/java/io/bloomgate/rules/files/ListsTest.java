package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.flows.PolicyText;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.files.json.PolicyJsonReader;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.text.RuleText;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListsTest {
  private static final String TEXT =
      """
      web: priority=30,tcp,tcp_dst=80 actions=rate_limit:2000kbps,dec_ttl,forward
      [block]: priority=20
      [block] a: priority=24,ip,ipv4_src=192.0.2.0/24 actions=drop
      [acl] at switch 1 in port 3: priority=10
      [acl] a: priority=900,udp actions=forward
      [acl] b: priority=0,ip actions=drop
      last: priority=5,ip actions=forward
      [none]: priority=1
      otherwise: actions=drop
      """;

  private final Reading reading = new Reading();

  @Test
  void listsSurviveTextAndJson() {
    PolicyDocument policy = load(TEXT, new Loading(null, null, null, null));
    PolicyDocument again = reading.file(PolicyJson.toBytes(policy)).written().orElseThrow();

    assertThat(PolicyText.linesOf(again)).isEqualTo(TEXT.lines().toList());
    assertThat(PolicyJsonReader.rulesInBody(PolicyJson.toBytes(policy), 9)).hasSize(5);
  }

  @Test
  void theLabSeesTheRulesAsTheyHold() {
    assertThat(
            reading.places(
                TEXT,
                "udp,in_port=3,ipv4_src=192.0.2.1",
                "udp,in_port=3",
                "tcp,in_port=3",
                "tcp,in_port=1"))
        .containsExactly(2, 3, 4, 5);
  }

  @Test
  void anAccessListKeepsItsLinesAndGetsGaps() {
    PolicyDocument acl =
        load(
            "access-list 7 deny 10.0.0.1\n!\naccess-list 7 permit any\n",
            new Loading("acl", null, null, null));

    assertThat(acl.rules().stream().map(rule -> rule.rule().priority() + " " + rule.origin()))
        .containsExactly("20 in, list 7, line 1", "10 in, list 7, line 3", "0 in, list 7");
    assertThat(reading.warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "192.0.2.0/24 ; SBL1\n2001:db8::/32\n",
        "create a hash:net\nadd a 192.0.2.0/24\ncreate b hash:net family inet6\nadd b 2001:db8::/32\n"
      })
  void prefixesTakeAnActionAndADirection(String file) {
    assertThat(load(file, new Loading("block", null, "drop", "source")).rules())
        .extracting(
            rule ->
                RuleText.formatMatch(rule.rule())
                    + " "
                    + RuleText.formatActions(rule.rule().actions()))
        .containsExactly("ip,ipv4_src=192.0.2.0/24 drop", "ipv6,ipv6_src=2001:db8::/32 drop");
    load(file, new Loading("block", null, null, null));
    assertThat(reading.warnings)
        .filteredOn(warning -> warning.contains("--action drop"))
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          10.0.0.0/8         | a/b |      |      |     | a list's name has 1 to 64
          10.0.0.0/8         | a   | drop |      |     | a list never changes the default actions
          10.0.0.0/8         | a   |      |      | src | --on takes source or destination
          10.0.0.0/8         | a   |      | deny |     | --action: unknown action 'deny'
          10.0.0.0/8         | a   |      | rate_limit:5,forward | | rate_limit takes a rate from 1pps
          permit ip any any  | a   |      | drop |     | --action and --on are for a list of prefixes
          {"default-actions":"drop","list":[{"name":"x","priority":1}]} | a | | | | lists of its own
          {"default-actions":"drop","list":[{"name":"x"}]} | | | | | line 1: list 'x': a list needs a priority
          {"default-actions":"drop","list":[{"name":"x","priority":1,"port":1}]} | | | | | a list has no 'port'
          {"default-actions":"drop","list":[{"name":"x","priority":1,"in-port":0}]} | | | | | in-port takes a port
          {"default-actions":"drop","list":[{"name":"x","priority":1},{"name":"x","priority":2}]} | | | | | another list
          """)
  void whatCannotBeMeantIsRefused(
      String file, String list, String defaults, String action, String on, String cause) {
    assertThatThrownBy(() -> load(file, new Loading(list, defaults, action, on)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aTieIsNeverSettledByMovingRulesPastAList() {
    String tied = "zeta: priority=30,ip actions=drop\n" + TEXT;

    assertThatThrownBy(() -> reading.file(utf8(tied))).hasMessageContaining("order of their names");
  }

  @Test
  void aChainThatAcceptsLeavesTheRestToTheListsBelow() {
    String chain = "*filter\n:FORWARD ACCEPT\n-A FORWARD -s 10.0.0.1 -j DROP\nCOMMIT\n";

    assertThat(load(chain, new Loading("fw", null, null, null)).rules()).hasSize(1);
    assertThat(load(chain.replace("ACCEPT", "DROP"), new Loading("fw", null, null, null)).rules())
        .hasSize(2);
  }

  private PolicyDocument load(String file, Loading how) {
    return how.documentOf(reading.file(utf8(file)), reading.warnings::add);
  }
}
