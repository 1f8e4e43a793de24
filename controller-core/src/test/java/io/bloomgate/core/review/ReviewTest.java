package io.bloomgate.core.review;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.RandomPolicies;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReviewTest {
  private static final OptionalLong ANY = OptionalLong.empty();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ip drop; tcp forward | r0000002 it never matches: it is shadowed by 'r0000001'
          ip,ipv4_dst=0.0.0.0/1 drop; ip,ipv4_dst=128.0.0.0/1 drop; udp forward | r0000003 it never matches
          tcp,tcp_dst=1-80 drop; tcp,tcp_dst=81 drop; tcp,tcp_dst=82-99 drop; tcp,tcp_dst=5-90 drop | r0000004 it never
          tcp,tcp_dst=1-80 drop; tcp,tcp_dst=82-99 drop; tcp,tcp_dst=5-90 drop |
          eth_src=02:00:00:00:00:01 drop | r0000001 it drops an Ethernet address, but lets its ARP
          eth_src=02:00:00:00:00:01 drop; arp,eth_src=02:00:00:00:00:01 drop |
          in_port=1 drop; arp,in_port=1 drop |
          """)
  void checkNamesWhatDoesLessThanItSeems(String rules, String expected) {
    List<String> found =
        Findings.of(inForce(rules)).map(f -> f.rule() + " " + f.message()).toList();

    assertThat(found).hasSize(expected == null ? 0 : 1).allMatch(line -> line.startsWith(expected));
  }

  @Test
  void aRuleThatIsCalledShadowedWinsNoPacket() {
    RandomPolicies random = new RandomPolicies(1);
    Policy written = random.policy(1_500);
    PolicyInForce policy = PolicyBook.inForce(PolicyDocument.of(written), 1);
    Set<String> shadowed =
        Findings.of(policy)
            .filter(f -> f.message().contains("never"))
            .map(Findings.Finding::rule)
            .collect(Collectors.toSet());

    assertThat(shadowed).hasSizeGreaterThan(20);
    for (int i = 0; i < 10_000; i++) {
      int winner = written.linearSearch(random.key());
      assertThat(winner < 0 || !shadowed.contains(written.rules().get(winner).name())).isTrue();
    }
  }

  @Test
  void aSwitchAndAPortThatTheListExcludesAreNamed() {
    Rule there = RuleText.parseRule("there", 1, "ip", "drop", OptionalLong.of(7));
    NamedList list = new NamedList("acl", 5, ANY, OptionalLong.of(2));
    PolicyDocument policy =
        PolicyDocument.of(new Policy(List.of(there), Policy.FORWARD))
            .withList(list, rules("in_port=3,udp drop"));

    assertThat(Findings.of(PolicyBook.inForce(policy, 1)).map(f -> f.rule() + " " + f.message()))
        .containsExactly(
            "acl/r0000001 it never matches: it names another switch or port than its list",
            "there it sees only packets that enter the network at switch 7, not those that pass through it");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "udp forward; tcp forward | false",
        "udp forward; tcp drop | false",
        "udp forward; ip drop | true",
        "udp drop | true"
      })
  void theFirstRuleMayChangeAFateOnlyIfSomethingElseWouldHappen(String rules, boolean may) {
    PolicyInForce policy = inForce(rules);

    assertThat(Findings.mayChangeAFate(policy.rules().subList(0, 1), policy)).isEqualTo(may);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          icmp drop; tcp drop; udp forward; ip drop | 1 | 0 | 0 | 3
          udp forward; ip drop                      | 0 | 1 | 0 | 2
          tcp drop; udp drop; ip drop               | 0 | 0 | 1 | 2
          ip drop; tcp drop; udp forward            | 0 | 0 | 1 | 2
          """)
  void aDiffFollowsLinesThatMove(String after, long added, long removed, long changed, long kept) {
    PolicyDiff diff =
        PolicyDiff.between(rules("tcp drop; udp forward; ip drop"), rules(after), rule -> false);

    assertThat(List.of(diff.added(), diff.removed(), diff.changed(), (long) diff.unchanged()))
        .containsExactly(added, removed, changed, kept);
  }

  @ParameterizedTest
  @CsvSource({
    "10.1.2.3, 1 2",
    "10.9.0.0/16, 1",
    "2001:DB8::1, 3",
    "02:00:00:00:00:01, 4",
    "R0000005, 5",
    "10., ''"
  })
  void aSearchFindsNamesAndTheAddressesThatRulesCover(String search, String places) {
    List<WrittenRule> rules =
        rules(
            "ip,ipv4_src=10.0.0.0/8 drop; tcp,ipv4_dst=10.1.2.3 drop; ipv6,ipv6_dst=2001:db8::/32 drop;"
                + " eth_dst=02:00:00:00:00:01 drop; tcp drop");

    assertThat(
            rules.stream()
                .map(WrittenRule::rule)
                .filter(new RuleSearch(search))
                .map(rule -> rule.name().substring(7))
                .collect(Collectors.joining(" ")))
        .isEqualTo(places);
  }

  private static PolicyInForce inForce(String rules) {
    return PolicyBook.inForce(new PolicyDocument(Policy.FORWARD, Map.of(), rules(rules)), 1);
  }

  private static List<WrittenRule> rules(String text) {
    List<WrittenRule> rules = new ArrayList<>();
    String[] lines = text.split("; ", -1);
    for (String line : lines) {
      String[] words = line.split(" ", 2);
      rules.add(
          WrittenRule.single(
              RuleText.parseRule(
                  "r000000" + (rules.size() + 1),
                  lines.length - rules.size(),
                  words[0],
                  words[1],
                  ANY)));
    }
    return rules;
  }
}
