package io.bloomgate.core.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyBookTest {
  private static final OptionalLong ANY = OptionalLong.empty();

  private final PolicyBook book = new PolicyBook();

  @ParameterizedTest
  @ValueSource(ints = {0, 30, 600})
  void afterAnyEditsTheWinnerIsThatOfALinearSearch(int size) {
    RandomPolicies policies = new RandomPolicies(size);
    Random random = new Random(size);
    List<Rule> pool = policies.policy(1_000).rules();
    Map<String, NamedList> lists = new HashMap<>();
    Map<RuleId, WrittenRule> rules = new HashMap<>();
    pool.subList(0, size).stream().map(WrittenRule::single).forEach(r -> rules.put(r.id(), r));
    book.replace(new PolicyDocument(Policy.FORWARD, Map.of(), List.copyOf(rules.values())), 0);
    for (int version = 1; version <= 400; version++) {
      String name = List.of("", "a", "b").get(random.nextInt(3));
      List<NamedList> moved = new ArrayList<>();
      if (!name.isEmpty() && (!lists.containsKey(name) || random.nextInt(10) == 0)) {
        moved.add(
            new NamedList(name, random.nextInt(50), oneOrTwoOrAny(random), oneOrTwoOrAny(random)));
        lists.put(name, moved.getFirst());
      }
      List<RuleId> removed =
          rules.keySet().stream().filter(id -> random.nextInt(300) == 0).toList();
      removed.forEach(rules::remove);
      List<WrittenRule> put =
          random
              .ints(3, 0, pool.size())
              .distinct()
              .mapToObj(
                  i -> new WrittenRule(name, pool.get(i).withPriority(random.nextInt(50)), ""))
              .filter(rule -> !removed.contains(rule.id()))
              .toList();
      put.forEach(rule -> rules.put(rule.id(), rule));

      PolicyInForce policy =
          book.apply(new PolicyEdit(Optional.empty(), moved, List.of(), put, removed), version);

      PolicyDocument written =
          new PolicyDocument(Policy.FORWARD, lists, List.copyOf(rules.values()));
      List<WrittenRule> ordered = rules.values().stream().sorted(written.precedence()).toList();
      assertThat(policy.document().rules()).isEqualTo(ordered);
      for (int i = 0; i < 20; i++) {
        long[] key = policies.key();
        long at = 1 + random.nextInt(2);
        Ranked winner = policy.tree().winner(policy.searched(at, key), policy.otherwise());
        assertThat(winner.isDefault() ? Optional.empty() : Optional.of(winner.written()))
            .isEqualTo(
                ordered.stream()
                    .filter(rule -> takes(rule, lists.get(rule.list()), at, key))
                    .findFirst());
      }
    }
  }

  @Test
  void rulesThatDifferOnlyInTheirRangesAreFoundAsALinearSearchFindsThem() {
    Random random = new Random(1);
    Match tcp = RuleText.parseMatch("tcp");
    List<Rule> rules = new ArrayList<>();
    for (int i = 0; i < 3_000; i++) {
      rules.add(
          new Rule("r" + i, random.nextInt(9), tcp, range(random), range(random), List.of(), ANY));
    }
    Policy policy = new Policy(rules, Policy.FORWARD);
    PolicyIndex index = new PolicyIndex(policy);

    for (int i = 0; i < 2_000; i++) {
      long[] key =
          RuleText.parsePacket(
              "tcp,tcp_src=%d,tcp_dst=%d"
                  .formatted(random.nextInt(65_536), random.nextInt(65_536)));
      assertThat(index.winner(key)).isEqualTo(policy.linearSearch(key));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40})
  void theRulesAboveThePinsAreThoseThatComparingEveryPairFinds(int oneIn) {
    List<Rule> rules = new ArrayList<>(new RandomPolicies(oneIn).policy(1_000).rules());
    rules.replaceAll(rule -> rule.withPinned(rule.name().hashCode() % oneIn == 0));
    PolicyInForce policy = book.replace(PolicyDocument.of(new Policy(rules, List.of())), 1);

    List<Ranked> found = policy.tree().above(policy.pinned());

    assertThat(found.stream().filter(rule -> !rule.decidesResolution()).sorted(Ranked.PRECEDENCE))
        .containsExactlyElementsOf(
            policy.rules().stream()
                .filter(
                    rule ->
                        policy.pinned().stream()
                            .anyMatch(pin -> rule.beats(pin) && rule.rule().overlaps(pin.rule())))
                .toList());
  }

  @Test
  void countsFollowAnImportedRuleToItsNewLineAndAnyOtherByItsName() {
    use(imported("r0000001", "tcp"), imported("r0000002", "udp"), named("web", "tcp,tcp_dst=80"));
    List.of("r0000001", "r0000002", "web").forEach(name -> hitsOf(name).add(name.length(), 1, 1));
    hitsOf("r0000002").add(1, 1, 1);

    use(
        imported("r0000001", "icmp"),
        imported("r0000002", "tcp"),
        imported("r0000003", "udp"),
        named("web", "tcp,tcp_dst=8080"));

    assertThat(
            Stream.of("r0000001", "r0000002", "r0000003", "web")
                .map(name -> hitsOf(name).count().packets()))
        .containsExactly(0L, 8L, 9L, 3L);
  }

  @Test
  void aPolicyStopsLookingAtPortsWhenItsLastSuchRuleGoes() {
    assertThat(
            use(named("a", "ip"), named("b", "udp,udp_src=5-9"))
                .looksAt(Fragments.TRANSPORT_FIELDS))
        .isTrue();
    assertThat(use(named("a", "ip")).looksAt(Fragments.TRANSPORT_FIELDS)).isFalse();
  }

  private PolicyInForce use(WrittenRule... rules) {
    return book.replace(
        new PolicyDocument(Policy.FORWARD, Map.of(), List.of(rules)), book.inForce().version() + 1);
  }

  private Hits hitsOf(String name) {
    return book.find(name).orElseThrow().hits();
  }

  private static WrittenRule named(String name, String match) {
    return WrittenRule.single(RuleText.parseRule(name, 1, match, "drop", ANY));
  }

  private static WrittenRule imported(String name, String match) {
    return new WrittenRule("", named(name, match).rule(), "acl.txt");
  }

  private static boolean takes(WrittenRule rule, NamedList list, long at, long[] key) {
    long port = Field.IN_PORT.get(key);
    return rule.rule().matches(key)
        && (list == null
            || (list.switchId().orElse(at) == at && list.inPort().orElse(port) == port));
  }

  private static OptionalLong oneOrTwoOrAny(Random random) {
    return random.nextBoolean() ? ANY : OptionalLong.of(1 + random.nextInt(2));
  }

  private static PortRange range(Random random) {
    int first = random.nextInt(65_536);
    return new PortRange(first, Math.min(65_535, first + random.nextInt(1 << random.nextInt(14))));
  }
}
