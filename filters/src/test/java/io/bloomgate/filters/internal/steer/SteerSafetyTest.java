package io.bloomgate.filters.internal.steer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import io.bloomgate.filters.SampleRules;
import io.bloomgate.testing.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** No winner lies outside the named banks. */
class SteerSafetyTest {
  private static final int OPERATIONS = Form.shortOrLong(140_000, 10_000_000);
  private static final int OPERATIONS_PER_TABLE = 10_000;
  private static final int[] CAPACITIES = {1, 20, 200, 200, 200, 640, 2_000};

  @Test
  void mixedOperationsOnRulesOfEveryShape() {
    BankSet named = new BankSet();
    long lookups = 0;
    long steered = 0;
    for (int seed = 0; seed < OPERATIONS / OPERATIONS_PER_TABLE; seed++) {
      Churn table = new Churn(CAPACITIES[seed % CAPACITIES.length], seed);
      for (int step = 0; step < OPERATIONS_PER_TABLE; step++) {
        if (table.live.isEmpty() || table.random.nextBoolean()) {
          table.change();
          continue;
        }
        long[] key = table.anyKey();
        if (table.filter.leavesOut(key, table.winner(key), named)) {
          fail("seed " + seed + ", step " + step + ": left out the winner's bank");
        }
        lookups++;
        steered += named.size() <= table.filter.banks() / 2 ? 1 : 0;
      }
      assertThat(table.filter.statistics().bits()).isEqualTo(table.filter.image().bits());
    }
    assertThat(steered).as("lookups that let most banks sleep").isGreaterThan(lookups / 4);
  }

  @Test
  void chipThatFollowsTheWritesFindsEveryWinnerBetweenAnyTwo() {
    long moves = 0;
    long swaps = 0;
    for (int seed = 1; seed <= OPERATIONS / 30_000; seed++) {
      Churn table = new Churn(120, 4 << (seed % 3), seed % 4 == 0 ? 5 : 64, seed);
      PlainChip chip = new PlainChip(table.filter.image(), SampleRules.LAYOUT.words());
      table.filter.listen(chip);
      chip.afterEachWrite(
          () -> {
            for (int i = 0; i < 3 && !table.live.isEmpty(); i++) {
              long[] key = table.anyKey();
              if (chip.winner(key, table.filter.bankRows()).orElseThrow() < table.winner(key)) {
                fail("a lookup between two writes missed its winner");
              }
            }
          });
      BankSet named = new BankSet();
      for (int step = 0; step < 1_000; step++) {
        table.change();
        long[] key = table.keyIn(table.next());
        table.filter.name(key, named, null);
        assertThat(chip.banks(key))
            .containsExactlyElementsOf(
                IntStream.iterate(named.next(0), b -> b >= 0, b -> named.next(b + 1))
                    .boxed()
                    .toList())
            .hasSize(named.size());
        assertThat(chip.rowsInUse()).isEqualTo(table.live.size());
      }
      moves += table.filter.moves();
      swaps += table.filter.statistics().rotations();
    }
    assertThat(moves).isPositive();
    assertThat(swaps).isPositive();
  }

  @Test
  void readersThatRaceTheWriterFindEveryHeldRule() {
    for (int seed = 0; seed < OPERATIONS / 100_000; seed++) {
      // Small banks that are nearly full move rows all the time.
      Churn table = new Churn(240, 8, 64, seed);
      List<Churn.Rule> held = Stream.generate(table::next).limit(20).toList();
      held.forEach(rule -> table.filter.add(rule.pattern(), rule.priority()));
      List<long[]> keys = held.stream().map(table::keyIn).toList();
      AtomicBoolean done = new AtomicBoolean();
      AtomicLong rounds = new AtomicLong();
      List<CompletableFuture<Long>> readers = new ArrayList<>();
      for (int i = 0; i < 2; i++) {
        readers.add(
            CompletableFuture.supplyAsync(
                () -> leftOut(table.filter, held, keys, done, rounds),
                task -> new Thread(task).start()));
      }
      try {
        for (int step = 0;
            step < 10_000 || (rounds.get() < 5_000 && !readers.getFirst().isDone());
            step++) {
          table.change();
        }
      } finally {
        done.set(true);
      }
      assertThat(readers.stream().map(CompletableFuture::join)).containsOnly(0L);
      assertThat(table.filter.moves()).isPositive();
    }
  }

  private static long leftOut(
      SteerFilter filter,
      List<Churn.Rule> held,
      List<long[]> keys,
      AtomicBoolean done,
      AtomicLong rounds) {
    BankSet named = new BankSet();
    long leftOut = 0;
    while (!done.get()) {
      for (int i = 0; i < keys.size(); i++) {
        leftOut += filter.leavesOut(keys.get(i), held.get(i).priority(), named) ? 1 : 0;
      }
      rounds.incrementAndGet();
    }
    return leftOut;
  }
}
