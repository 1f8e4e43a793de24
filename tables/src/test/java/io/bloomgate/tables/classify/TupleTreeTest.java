package io.bloomgate.tables.classify;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.testing.Form;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TupleTreeTest {
  private final SplittableRandom random = new SplittableRandom(7);
  private final Classifier<Entry> tree = Classifiers.create();

  private static Entry entry(Match match, int priority) {
    return new Entry(new Flow(match, priority, 0, Instructions.DROP));
  }

  @ParameterizedTest
  @EnumSource
  void agreesWithALinearSearchAsItGrowsChurnsAndEmpties(Shapes shape) {
    int[] counter = {0};
    churn(shape, () -> 5);
    churn(shape, () -> random.nextInt(4));
    churn(shape, () -> random.nextInt(Integer.MAX_VALUE));
    churn(shape, () -> counter[0]++);
    churn(shape, () -> counter[0]--);
  }

  private void churn(Shapes shape, IntSupplier priorities) {
    Classifier<Entry> reference = new LinearClassifier<>();
    List<Entry> held = new ArrayList<>();
    Set<Entry> present = new HashSet<>();
    int stage = Form.shortOrLong(700, 1_500);
    for (int change = 0; change < 2 * stage || !held.isEmpty(); change++) {
      int addsInTen = change < stage ? 9 : change < 2 * stage ? 5 : 1;
      Entry changed;
      if (held.isEmpty() || random.nextInt(10) < addsInTen) {
        changed = entry(shape.draw(random), priorities.getAsInt());
        held.add(changed);
        present.add(changed);
        tree.add(changed);
        reference.add(changed);
      } else {
        Collections.swap(held, random.nextInt(held.size()), held.size() - 1);
        changed = held.removeLast();
        present.remove(changed);
        tree.remove(changed);
        reference.remove(changed);
      }
      Entry other = held.isEmpty() ? changed : held.get(random.nextInt(held.size()));
      for (Entry near : List.of(changed, other)) {
        long[] key = Shapes.keyNear(near.flow().match(), random);
        Entry right = reference.lookup(key);
        Entry found = tree.lookup(key);
        boolean asGood =
            found != null
                && right != null
                && found.priority() == right.priority()
                && found.pattern().matches(key)
                && present.contains(found);
        assertThat(found == right || asGood).as("change %d", change).isTrue();
      }
    }
  }

  @Test
  void removesTheVeryEntryAmongEqualOnes() {
    Entry first = entry(Match.ANY, 0);
    Entry second = entry(Match.ANY, 0);
    tree.add(first);
    tree.add(second);
    tree.remove(first);
    tree.remove(first);
    assertThat(tree.lookup(Keys.empty())).isSameAs(second);
    tree.remove(second);
    assertThat(tree.lookup(Keys.empty())).isNull();
  }

  @Test
  void memoryFollowsTheEntriesThatItHolds() {
    List<Entry> held = new ArrayList<>();
    for (int i = 0; i < 150_000; i++) {
      held.add(entry(Match.builder().prefix(Field.IPV4_DST, 0, i << 8, 24 + i % 9).build(), i));
      tree.add(held.getLast());
      if (i >= 100_000) {
        tree.remove(held.get(i - 100_000));
      }
      if (i % 10_000 == 9_999) {
        assertThat(tree.counters().get("bytes")).isLessThan(250L * Math.min(i, 100_000));
      }
    }
    held.subList(50_000, 149_990).forEach(tree::remove);
    assertThat(tree.counters().get("bytes")).isLessThan(10_000);
  }

  @Test
  void aLookupAllocatesNothing() {
    List<long[]> keys = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      Match match = Shapes.MIXED_FAMILIES.draw(random);
      tree.add(entry(match, i));
      keys.add(Shapes.keyNear(match, random));
    }
    keys.forEach(tree::lookup);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 100_000; i++) {
      tree.lookup(keys.get(i % keys.size()));
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
  }

  /** Whatever comes and goes, the answer matches, and is no worse than the entries that stay. */
  @ParameterizedTest
  @EnumSource(names = {"ACCESS_LIST", "MIXED_FAMILIES"})
  void aRacingReaderNeverMissesAnEntryThatStays(Shapes shape) throws Exception {
    Classifier<Entry> staying = new LinearClassifier<>();
    List<long[]> keys = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      Entry entry = entry(shape.draw(random), random.nextInt(1_000));
      tree.add(entry);
      staying.add(entry);
      keys.add(Shapes.keyNear(entry.flow().match(), random));
    }
    List<Entry> floors = keys.stream().map(staying::lookup).toList();
    AtomicBoolean done = new AtomicBoolean();
    AtomicLong passes = new AtomicLong();
    Runnable reading =
        () -> {
          for (; !done.get(); passes.incrementAndGet()) {
            for (int i = 0; i < keys.size(); i++) {
              Entry found = tree.lookup(keys.get(i));
              int least = floors.get(i) == null ? -1 : floors.get(i).priority();
              assertThat(found == null ? -1 : found.priority()).isGreaterThanOrEqualTo(least);
              assertThat(found == null || found.pattern().matches(keys.get(i))).isTrue();
            }
          }
        };
    var reader = CompletableFuture.runAsync(reading, task -> new Thread(task).start());
    int waves = Form.shortOrLong(5, 20);
    try {
      for (int wave = 0; (wave < waves || passes.get() < 10L * waves) && !reader.isDone(); wave++) {
        List<Entry> passing = new ArrayList<>();
        for (int i = 0; i < 1_000; i++) {
          passing.add(entry(shape.draw(random), random.nextInt(1_000)));
          tree.add(passing.getLast());
        }
        passing.forEach(tree::remove);
      }
    } finally {
      done.set(true);
    }
    reader.get(60, TimeUnit.SECONDS);
  }
}
