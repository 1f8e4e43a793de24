package io.bloomgate.filters.lookup;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.bloomgate.filters.internal.mbht.MultiPredicateTable;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The MBHT in several bases, and its two rivals. */
class ExactTableContractTest {
  // No power of any base, so that filters can spell addresses past the table's end.
  private static final int CAPACITY = 1_000;
  private static final LookupSettings SETTINGS = new LookupSettings(128, CAPACITY, 3);

  private final SplittableRandom random = new SplittableRandom(3);

  static Stream<Named<ExactTable>> tables() {
    return Stream.concat(
        Stream.of(2, 4, 16, 64, 256, 4_096)
            .map(base -> Named.of("base " + base, ExactTables.multiPredicate(SETTINGS, base, 14))),
        Stream.of(
            Named.of("legacy", ExactTables.legacy(SETTINGS, 10)),
            Named.of("fast", ExactTables.fast(SETTINGS, 10))));
  }

  @ParameterizedTest
  @MethodSource("tables")
  void keepsEveryKeyThroughChurnOfAHundredTimesItsCapacity(ExactTable table) {
    long[] keys = random.longs(CAPACITY).toArray();
    for (int i = 0; i < CAPACITY; i++) {
      table.put(keys[i], i, 128, i);
    }
    for (int step = 1; step <= 100 * CAPACITY; step++) {
      // The first tenth never leave, so they outlive every bank that they are put in.
      int i = random.nextInt(CAPACITY / 10, CAPACITY);
      assertEquals(i, table.remove(keys[i], i, 128));
      assertEquals(NONE, Answer.value(table.search(keys[i], i, 128)));
      keys[i] = random.nextLong();
      assertEquals(NONE, table.put(keys[i], i, 128, i));
      for (int each = 0; step % (5 * CAPACITY) == 0 && each < CAPACITY; each++) {
        assertEquals(each, Answer.value(table.search(keys[each], each, 128)));
      }
    }
    assertThat(table.size()).isEqualTo(CAPACITY);
    if (table instanceof MultiPredicateTable mbht) {
      assertThat(mbht.bankSwitches()).isGreaterThan(100);
      assertThat(mbht.capacity()).isLessThan(2 * CAPACITY);
    }
  }

  @ParameterizedTest
  @MethodSource("tables")
  void tellsLengthsApartAndGrowsPastItsCapacity(ExactTable table) {
    for (int i = 0; i < 5 * CAPACITY; i++) {
      table.put((long) (i / 100) << 40, 0, 28 + i % 100, i);
    }
    for (int i = 0; i < 5 * CAPACITY; i++) {
      assertEquals(i, Answer.value(table.search((long) (i / 100) << 40, 0, 28 + i % 100)));
    }
    assertThat(Answer.value(table.search(0, 0, 27))).isEqualTo(NONE);
  }

  @Test
  void aKeyThatKeepsComingBackDoesNotMultiplyItsAddresses() {
    MultiPredicateTable table = new MultiPredicateTable(SETTINGS, 4, 20);
    for (int i = 0; i < CAPACITY / 3; i++) {
      table.remove(7, 7, 128);
      table.put(random.nextLong(), 0, 128, 0);
      table.put(7, 7, 128, i);
    }
    assertThat(table.candidates(7, 7, 128)).isOne();
  }

  @Test
  void falseAddressesFollowTheFormulaWhenFullAndAreFewerWhenHalfFull() {
    MultiPredicateTable table = new MultiPredicateTable(new LookupSettings(128, 4_096, 1), 16, 8);
    double formula = MultiPredicateTable.expectedCandidates(16, 3, 8);
    LongStream.range(0, 2_048).forEach(key -> table.put(key, 0, 128, 0));
    assertThat(meanCandidates(table)).isLessThan(1 + (formula - 1) / 10);
    LongStream.range(2_048, 4_096).forEach(key -> table.put(key, 0, 128, 0));
    assertThat(meanCandidates(table) - 1).isBetween(0.85 * (formula - 1), 1.15 * (formula - 1));
  }

  private static double meanCandidates(MultiPredicateTable table) {
    return LongStream.range(0, table.size())
        .map(key -> table.candidates(key, 0, 128))
        .average()
        .orElseThrow();
  }

  @Test
  void refusesSettingsThatLeaveTheWorkUnbounded() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ExactTables.multiPredicate(SETTINGS, 16, 3))
        .withMessageContaining("the precision is 6 to 64");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ExactTables.multiPredicate(SETTINGS, 10, 20))
        .withMessageContaining("power of two");
  }
}
