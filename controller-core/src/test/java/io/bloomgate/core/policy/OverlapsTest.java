package io.bloomgate.core.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OverlapsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40})
  void findsWhatComparingEveryPairFinds(int oneIn) {
    List<Rule> rules = new ArrayList<>(new RandomPolicies(oneIn).policy(2_000).rules());
    rules.replaceAll(rule -> rule.withPinned(rule.name().hashCode() % oneIn == 0));
    rules.sort(Comparator.comparingInt(Rule::priority).reversed());
    BitSet expected = new BitSet();
    for (int i = 0; i < rules.size(); i++) {
      for (Rule lower : rules.subList(i + 1, rules.size())) {
        if (lower.pinned() && lower.overlaps(rules.get(i))) {
          expected.set(i);
        }
      }
    }
    assertThat(new PolicyIndex(new Policy(rules, List.of())).ranksAbove(Rule::pinned))
        .isEqualTo(expected);
  }
}
