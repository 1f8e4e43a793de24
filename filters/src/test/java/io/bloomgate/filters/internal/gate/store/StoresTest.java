package io.bloomgate.filters.internal.gate.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.gate.image.BloomImage;
import io.bloomgate.filters.internal.gate.image.Ribbon;
import io.bloomgate.filters.internal.gate.planner.RuleTable;
import io.bloomgate.filters.internal.gate.shape.LongCounts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The compact structures behind {@code gate}, each against a plain reference. */
class StoresTest {
  private final SplittableRandom random = new SplittableRandom(3);

  @Test
  void tallyCountsAsAMapDoes() {
    LongCounts tally = new LongCounts();
    Map<Long, Integer> expected = new HashMap<>();
    for (int step = 0; step < 100_000; step++) {
      long key = random.nextLong(500) << 40;
      int before = expected.getOrDefault(key, 0);
      int change = before > 0 && random.nextInt(10) < (step / 10_000 % 2 == 0 ? 3 : 10) ? -1 : 1;
      assertThat(tally.add(key, change)).isEqualTo(before);
      expected.compute(key, (same, count) -> before + change == 0 ? null : before + change);
      assertThat(tally.size()).isEqualTo(expected.size());
    }
  }

  @Test
  void bookKeepsEachRulesTagAndRepeats() {
    RuleTable table = new RuleTable(1_000);
    int[] copies = new int[3_000];
    for (int step = 0; step < 200_000; step++) {
      int number = random.nextInt(copies.length);
      Pattern rule = Pattern.of(new long[] {number}, Mask.of(-1L));
      if (copies[number] > 0 && (step / 25_000 % 2 == 1 || random.nextBoolean())) {
        int tag = --copies[number] == 0 ? number % 256 : RuleTable.ABSENT;
        assertThat(table.remove(rule)).isEqualTo(tag);
      } else if (step / 25_000 % 2 == 0) {
        int slot = table.add(rule);
        assertThat(slot == RuleTable.ABSENT).isEqualTo(copies[number]++ > 0);
        if (slot != RuleTable.ABSENT) {
          table.setTag(slot, number % 256);
        }
      }
    }
  }

  /** One word is so overfull that its counters spill, and most keys come several times. */
  @ParameterizedTest
  @ValueSource(ints = {1, 40})
  void bloomWordsAfterDeletesAreThoseOfTheKeysThatRemain(int words) {
    BloomStore store = new BloomStore(words, true);
    long[] pool = random.longs(1_500).toArray();
    List<Long> held = new ArrayList<>();
    for (int i = 0; i < 4_000; i++) {
      held.add(pool[random.nextInt(pool.length)]);
      add(store, held.getLast());
    }
    while (!held.isEmpty()) {
      long key = held.remove(random.nextInt(held.size()));
      store.remove(key, ~key * key, hashesOf(key));
      if (held.size() % 500 == 0 || held.size() < 50) {
        BloomStore fresh = new BloomStore(words, true);
        held.forEach(remaining -> add(fresh, remaining));
        assertThat(store.memory()).isEqualTo(fresh.memory());
        assertThat(store.fill()).isEqualTo(fresh.fill());
      }
    }
  }

  private static void add(BloomStore store, long key) {
    store.add(key, ~key * key, hashesOf(key));
  }

  private static int hashesOf(long key) {
    return 1 + Math.floorMod(key >> 8, BloomImage.MOST_HASHES);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 20, 64, 65, 700, 5_000})
  void ribbonMeetsEveryEquationWithFewSpareRows(int count) {
    int[] keys = random.longs(count).mapToInt(hash -> Ribbon.key(hash, 2)).sorted().toArray();
    Ribbon ribbon = Ribbon.of(keys);
    int rows = ribbon.rows();
    int start = 37;
    long[] memory = new long[(start + 5 * rows) / Long.SIZE + 2];

    ribbon.write(memory, start, 5 * rows);

    assertThat(rows).isLessThan(2 * count * 107 / 100 + 8);
    for (int key : keys) {
      for (int number = 0; number < 2; number++) {
        long equation = Ribbon.equation(key, number, rows);
        for (int column = 0; column < 5; column++) {
          long read = Ribbon.read(memory, start + column * rows + Ribbon.firstRow(equation, rows));
          assertThat(Long.bitCount(read & Ribbon.band(equation, rows)) & 1)
              .isEqualTo(Ribbon.parities(equation) >>> column & 1);
        }
      }
    }
  }
}
