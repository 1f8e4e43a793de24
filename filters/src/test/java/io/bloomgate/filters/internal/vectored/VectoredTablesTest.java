package io.bloomgate.filters.internal.vectored;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What sets the published filter apart from the repaired one, and the cycle model. */
class VectoredTablesTest {
  private static final int PREFIXES = 4_096;
  private static final LookupSettings SETTINGS = new LookupSettings(32, PREFIXES, 1);

  @Test
  void thePublishedFilterAnswersItsPrefixesOnTheChip() {
    RouteTable table = filled(new PublishedVectoredTable(SETTINGS, 4), i -> i % 64);
    for (int i = 0; i < PREFIXES; i++) {
      long answer = table.search(network(i), 0);
      assertThat(Answer.value(answer)).isEqualTo(i % 64);
      assertThat(Answer.offChipAccesses(answer)).isZero();
    }
    assertThatIllegalArgumentException().isThrownBy(() -> table.put(0, 0, 8, 64));
  }

  @Test
  void thePublishedFilterInventsRoutesAndCannotForget() {
    RouteTable table = filled(new PublishedVectoredTable(SETTINGS, 1), i -> i % 8);
    // Eq. 5 gives 8 f (1 - f)^7 = 0.149 at f = 0.0216.
    assertThat(absent().filter(i -> table.lookup(network(i), 0) >= 0).count() / 20_000.0)
        .isBetween(0.13, 0.17);
    IntStream.range(0, PREFIXES).forEach(i -> table.remove(network(i), 0, 24));
    assertThat(IntStream.range(0, PREFIXES).filter(i -> table.lookup(network(i), 0) >= 0).count())
        .isGreaterThan(PREFIXES / 2);
  }

  @Test
  void onePopularNextHopDoesNotFillTheRepairedFilter() {
    RouteTable table = filled(new VectoredTable(SETTINGS), i -> 0);
    assertThat(absent().map(i -> Answer.offChipAccesses(table.search(network(i), 0))).sum())
        .isLessThan(40);
  }

  @Test
  void twoModulesHalveTheCyclesUnlessTheyQueueForOneTable() {
    long[] onChip = {4 * Cost.QUERY, 4 * Cost.QUERY};
    assertThat(HardwareLayout.BASIC.cyclesPerLookup(onChip)).isEqualTo(20);
    assertThat(HardwareLayout.PARALLEL.cyclesPerLookup(onChip)).isEqualTo(10);
    assertThat(HardwareLayout.SHARED_TABLE.cyclesPerLookup(onChip)).isEqualTo(10);
    long[] offChip = {Cost.QUERY + 2 * Cost.OFF_CHIP, Cost.QUERY + 2 * Cost.OFF_CHIP};
    assertThat(HardwareLayout.PARALLEL.cyclesPerLookup(offChip)).isEqualTo((5 + 6) / 2.0);
    assertThat(HardwareLayout.SHARED_TABLE.cyclesPerLookup(offChip)).isEqualTo((5 + 1 + 12) / 2.0);
  }

  private static RouteTable filled(RouteTable table, IntUnaryOperator nextHop) {
    IntStream.range(0, PREFIXES).forEach(i -> table.put(network(i), 0, 24, nextHop.applyAsInt(i)));
    return table;
  }

  private static IntStream absent() {
    return IntStream.range(PREFIXES, PREFIXES + 20_000);
  }

  private static long network(int number) {
    return (long) number << 40;
  }
}
