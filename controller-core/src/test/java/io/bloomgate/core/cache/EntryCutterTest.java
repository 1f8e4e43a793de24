package io.bloomgate.core.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.core.policy.RandomPolicies;
import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EntryCutterTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 10, 100, 400})
  void anEntryHoldsItsPacketAndOnlyPacketsOfTheSameWinner(int size) {
    RandomPolicies random = new RandomPolicies(size);
    Policy policy = random.policy(size);
    // A small cache makes most entries look cold, so narrowed ones are checked too.
    EntryCutter cutter = new EntryCutter(new PolicyInForce(new PolicyIndex(policy)), 100);
    int[] ranking = policy.ranking();
    var pieces = policy.rules().stream().map(rule -> rule.expand()).toList();
    for (int i = 0; i < 1_000; i++) {
      long[] key = random.key();
      Cut cut = cutter.cut(key);
      int winner = cut.winner().number();
      assertThat(winner).isEqualTo(policy.linearSearch(key));
      assertThat(cut.match().matches(key)).isTrue();
      if (winner != Policy.NO_RULE) {
        assertThat(pieces.get(winner)).anyMatch(piece -> piece.covers(cut.match()));
      }
      assertThat(
              IntStream.of(ranking)
                  .takeWhile(rule -> rule != winner)
                  .filter(rule -> pieces.get(rule).stream().anyMatch(cut.match()::overlaps))
                  .toArray())
          .isEmpty();
      for (Match.Term term : cut.match().terms()) {
        assertThat(term.field().isMaskable() || term.isExact()).isTrue();
        assertThat(term.field().prerequisite().isMetBy(cut.match())).isTrue();
      }
    }
  }

  /** The greedy choice, 1 bit of source and then 8 of destination, is a bit longer. */
  @Test
  void theWidestEntryShutsOutAllObstaclesWithTheFewestBits() {
    EntryCutter cutter =
        cutterOf(
            "ip,ipv4_src=128.0.0.0/1,ipv4_dst=4.0.0.0/8",
            "ip,ipv4_src=0.0.0.1,ipv4_dst=1.0.0.0/8",
            "ip");
    long[] key = RuleText.parsePacket("tcp,ipv4_src=0.0.0.0,ipv4_dst=0.0.0.0");

    assertThat(cutter.widest(key, Mask.of()).match())
        .isEqualTo(RuleText.parseMatch("ip,ipv4_dst=0.0.0.0/8"));
  }

  @Test
  void aHeldMaskStaysOnlyWhileItIsSafe() {
    long[] key = RuleText.parsePacket("tcp,ipv4_src=10.0.0.1,ipv4_dst=10.1.0.1");
    Match held = RuleText.parseMatch("ip,ipv4_src=10.0.0.0/24");
    Mask mask = held.pattern().mask();

    Cut kept = cutterOf("ip,ipv4_src=11.0.0.0/8,ipv4_dst=128.0.0.0/1").recut(key, Mask.of(), mask);
    Cut replaced = cutterOf("ip,ipv4_dst=128.0.0.0/1").recut(key, Mask.of(), mask);

    assertThat(kept.match()).isEqualTo(held);
    assertThat(replaced.match()).isEqualTo(RuleText.parseMatch("ip,ipv4_dst=0.0.0.0/1"));
  }

  @Test
  void withFewMasksEveryEntryIsWidest() {
    RandomPolicies random = new RandomPolicies(1);
    EntryCutter cutter = cutterOf("tcp,tcp_dst=80", "ip,ipv4_dst=132.0.0.0/6");
    for (int i = 0; i < 2_000; i++) {
      long[] key = random.key();
      assertThat(cutter.cut(key)).isEqualTo(cutter.widest(key, Mask.of()));
    }
  }

  @Test
  void amongManyMasksAColdRuleIsNarrowedUntilItMissesAgainAndAgain() {
    List<String> rules = new ArrayList<>();
    for (int i = 0; i < 4_000; i++) {
      rules.add(
          "ip,ipv4_src=%d.%d.0.0/%d,ipv4_dst=10.0.0.0/%d"
              .formatted(i / 250, i % 250, 16 + i % 13, 8 + i % 17));
    }
    EntryCutter cutter = new EntryCutter(new PolicyInForce(indexOf(rules)), 100);
    for (int i = 0; i < 200; i++) {
      cutter.cut(RuleText.parsePacket("tcp,ipv4_src=0." + i + ".0.0,ipv4_dst=10.0.0.0"));
    }
    long[] key = RuleText.parsePacket("tcp,ipv4_src=9.9.0.0,ipv4_dst=10.0.0.0");
    Match widest = cutter.widest(key, Mask.of()).match();

    Match first = cutter.cut(key).match();
    IntStream.range(0, 3).forEach(i -> cutter.cut(key));

    assertThat(first).isNotEqualTo(widest).matches(widest::covers);
    assertThat(cutter.cut(key).match()).isEqualTo(widest);
  }

  private static EntryCutter cutterOf(String... matches) {
    return new EntryCutter(indexOf(List.of(matches)));
  }

  private static PolicyIndex indexOf(List<String> matches) {
    List<Rule> rules =
        matches.stream()
            .map(text -> Rule.of(text, 1, RuleText.parseMatch(text), List.of()))
            .toList();
    return new PolicyIndex(new Policy(rules, Policy.FORWARD));
  }
}
