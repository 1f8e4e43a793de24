package io.bloomgate.hardware.vbf;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.Operations;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VectoredMemoriesTest {
  private final Map<Prefix, Integer> routes = new HashMap<>();
  private Prefix changing;
  private int moves;

  /** The table is tiny and kept full, so that entries move and some routes find no place. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void everyOtherRouteAnswersAfterEveryWrite(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    VectoredMemories memories = new VectoredMemories(4, 4, random);
    memories.listen(
        (target, address, word, cause) -> {
          moves += cause.equals(changing) ? 0 : 1;
          check(memories, random);
        });
    int refused = 0;
    for (int step = 0; step < 200; step++) {
      List<Prefix> held = new ArrayList<>(routes.keySet());
      boolean isNew = held.isEmpty() || random.nextInt(3) > 0;
      changing =
          isNew
              ? Prefix.around(random.nextLong(1 << 12) << 20, random.nextInt(33))
              : held.get(random.nextInt(held.size()));
      int hop = 1 + random.nextInt(15);
      if (!isNew && random.nextBoolean()) {
        memories.withdraw(changing);
        routes.remove(changing);
      } else if (memories.announce(changing, hop)) {
        routes.put(changing, hop);
      } else {
        refused++;
      }
      changing = null;
      check(memories, random);
    }
    assertThat(moves).isPositive();
    assertThat(refused).isPositive();
  }

  private void check(VectoredMemories memories, SplittableRandom random) {
    Operations counted = new Operations();
    for (Prefix prefix : routes.keySet()) {
      long address = prefix.anyAddress(random);
      if (changing == null || !changing.equals(Prefix.around(address, changing.length()))) {
        assertThat(memories.lookup(address, counted)).isEqualTo(longestMatch(address));
      }
    }
  }

  private int longestMatch(long address) {
    return IntStream.rangeClosed(0, 32)
        .map(length -> routes.getOrDefault(Prefix.around(address, length), 0))
        .reduce(0, (shorter, longer) -> longer == 0 ? shorter : longer);
  }
}
