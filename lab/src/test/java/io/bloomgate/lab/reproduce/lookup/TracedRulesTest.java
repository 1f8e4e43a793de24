package io.bloomgate.lab.reproduce.lookup;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.bloomgate.filters.internal.pipelined.Stages;
import io.bloomgate.filters.internal.pipelined.TupleSpace;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.rules.Policy;
import io.bloomgate.testing.SharedData;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Tuple space search on the rule sets of Ahmadi and Wong. */
class TracedRulesTest {
  @Test
  void agreesWithALinearSearchOnTheTraces() {
    Inputs inputs =
        new Inputs(1, Optional.of(SharedData.path("classbench").getParent()), true, line -> {});
    for (TracedRules set : TracedRules.all(inputs)) {
      TupleSpace space = set.search(Stages.of(4, 8), 1);
      Policy policy = new Policy(set.rules(), Policy.FORWARD);
      set.packets().forEach(key -> assertEquals(policy.linearSearch(key), space.search(key)));
    }
  }
}
