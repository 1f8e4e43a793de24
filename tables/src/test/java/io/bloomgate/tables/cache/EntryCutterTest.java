package io.bloomgate.tables.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EntryCutterTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 10, 100, 400})
  void anEntryHoldsItsPacketAndOnlyPacketsOfTheSameWinner(int size) {
    RandomPolicies random = new RandomPolicies(size);
    Policy policy = random.policy(size);
    EntryCutter cutter = new EntryCutter(new PolicyIndex(policy));
    int[] ranking = policy.ranking();
    var pieces = policy.rules().stream().map(rule -> rule.expand()).toList();
    for (int i = 0; i < 1_000; i++) {
      long[] key = random.key();
      Cut cut = cutter.cut(key);
      assertThat(cut.rule()).isEqualTo(policy.linearSearch(key));
      assertThat(cut.match().matches(key)).isTrue();
      if (cut.rule() != Policy.NO_RULE) {
        assertThat(pieces.get(cut.rule())).anyMatch(piece -> piece.covers(cut.match()));
      }
      assertThat(
              IntStream.of(ranking)
                  .takeWhile(rule -> rule != cut.rule())
                  .filter(rule -> pieces.get(rule).stream().anyMatch(cut.match()::overlaps))
                  .toArray())
          .isEmpty();
      for (Match.Term term : cut.match().terms()) {
        assertThat(term.field().isMaskable() || term.isExact()).isTrue();
        assertThat(term.field().prerequisite().isMetBy(cut.match())).isTrue();
      }
    }
  }
}
