package io.bloomgate.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.classify.Entry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lookups in batches and adds in bursts, each against doing the same one by one. */
class BatchesAndBurstsTest {
  private static final int CAPACITY = 1_200;

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Entry> made = new ArrayList<>();
  private int priorities;

  @ParameterizedTest
  @CsvSource({
    "steer, 20000, 7",
    "steer, 20000, 1",
    "steer, 900, 0",
    "steer, 8, 3",
    "none, 8, 5",
    "gate, 20000, 5"
  })
  void aBatchIsAnsweredAndCountedAsItsKeysWouldBe(String filter, int bits, int auditEvery) {
    FilteredTable<Entry> batched = table(filter, bits);
    FilteredTable<Entry> single = table(filter, bits);
    TableReader<Entry> ofBatches = batched.newReader(auditEvery);
    TableReader<Entry> ofKeys = single.newReader(auditEvery);
    Entry miss = new Entry(new Flow(Match.ANY, 0, 0, Instructions.DROP));
    Entry[] answers = new Entry[TableReader.BATCH];
    for (int round = 0; round < CAPACITY / 10; round++) {
      for (int i = 0; i < 10; i++) {
        Entry entry = round == 5 && i == 0 ? miss : newEntry();
        batched.add(entry);
        single.add(entry);
      }
      long[][] keys = keys(1 + random.nextInt(TableReader.BATCH));
      ofBatches.lookupAll(keys, keys.length, answers);
      assertThat(answers).startsWith(Arrays.stream(keys).map(ofKeys::lookup).toArray(Entry[]::new));
    }
    assertThat(batched.report(0)).isEqualTo(single.report(0));
    assertThat(batched.usage().byLookups()).isEqualTo(single.usage().byLookups());
    assertThat(batched.counts().hits()).isGreaterThan(1_000);
    assertThat(batched.counts().misses()).isGreaterThan(100);
  }

  /** The same few keys come so often that the flow cache answers most, while the table changes. */
  @ParameterizedTest
  @CsvSource({"steer, tcam", "none, tcam", "steer, trie"})
  void keysThatComeAgainAreAnsweredAndCountedAsTheFirstTime(String filter, String engine) {
    var settings = new TableSettings(new FilterSettings(filter, 20_000, CAPACITY, 1), engine);
    FilteredTable<Entry> batched = new FilteredTable<>(CAPACITY, settings);
    FilteredTable<Entry> single = new FilteredTable<>(CAPACITY, settings);
    List<FilteredTable<Entry>> both = List.of(batched, single);
    TableReader<Entry> ofBatches = batched.newReader(50);
    TableReader<Entry> ofKeys = single.newReader(50);
    for (int i = 0; i < 400; i++) {
      Entry entry = newEntry();
      both.forEach(table -> table.add(entry));
    }
    long[][] keys = keys(TableReader.BATCH);
    Entry[] answers = new Entry[keys.length];
    for (int round = 0; round < 40; round++) {
      long[] key = keys[random.nextInt(keys.length)];
      Match its =
          Match.builder().exactAsIn(Field.ETH_TYPE, key).exactAsIn(Field.ETH_SRC, key).build();
      Entry above = new Entry(new Flow(its, ++priorities, 0, Instructions.DROP));
      Entry replacement = new Entry(ofKeys.lookup(keys[1]).flow());
      ofBatches.lookup(keys[1]);
      Entry miss = new Entry(new Flow(Match.ANY, 0, 0, Instructions.DROP));
      var tree =
          new BankTree(
              List.of(Field.IPV4_SRC.bits().offset() + round % 3, BankTree.LEAF, BankTree.LEAF));
      for (FilteredTable<Entry> table : both) {
        Entry winner = table.search(key);
        switch (round % 8) {
          case 0 -> table.add(above);
          case 1 -> table.remove(winner == null ? above : winner);
          case 2 -> {
            table.addInBurst(above);
            table.publish();
          }
          case 3 -> table.settle();
          case 4 -> table.add(replacement);
          case 5 -> table.configure(settings);
          case 6 -> table.add(miss);
          default -> table.front().steer().ifPresent(steer -> table.useTree(tree));
        }
      }
      for (int again = 0; again < 150; again++) {
        ofBatches.lookupAll(keys, keys.length, answers);
        assertThat(answers).isEqualTo(Arrays.stream(keys).map(ofKeys::lookup).toArray());
      }
    }
    assertThat(batched.report(0)).isEqualTo(single.report(0));
    assertThat(batched.usage().byLookups()).isEqualTo(single.usage().byLookups());
  }

  @Test
  void theAuditOfABatchMendsTheAnswersOfADamagedFilter() {
    FilteredTable<Entry> table = table("steer", 20_000);
    for (int i = 0; i < 300; i++) {
      table.add(newEntry());
    }
    table.filterMemory().forEach(memory -> Arrays.fill(memory, 0));
    assertRight(table, table.newReader(1));
    assertThat(table.counts().falseNegatives()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"steer", "gate", "tsa-bf", "none"})
  void aBurstIsFoundOncePublishedAndLeavesTheSameEntries(String filter) {
    FilteredTable<Entry> table = table(filter, 20_000);
    FilteredTable<Entry> plain = table(filter, 20_000);
    TableReader<Entry> reader = table.newReader(1);
    for (int size : new int[] {1, 100, 5, 40, 300, 20}) {
      for (int i = 0; i < size; i++) {
        Entry entry = i % 50 == 7 ? new Entry(made.removeLast().flow()) : newEntry();
        made.add(entry);
        assertThat(table.addInBurst(entry)).isSameAs(plain.add(entry));
      }
      table.publish();
      assertRight(table, reader);
      if (size >= 40) {
        assertThat(table.remove(made.getLast()) && plain.remove(made.removeLast())).isTrue();
        assertRight(table, reader);
      }
    }
    assertThat(table.report(0).entryDigest()).isEqualTo(plain.report(0).entryDigest());
    assertThat(table.report(0).filter().rules()).isEqualTo(plain.occupancy());
    assertThat(table.usage().updates()).isEqualTo(plain.usage().updates());
    assertThat(table.counts().falseNegatives()).isZero();
  }

  @Test
  void lookupsInABurstAreChargedEveryRowAndItsRowsAMoveEach() {
    FilteredTable<Entry> table = table("steer", 20_000);
    for (int i = 0; i < 500; i++) {
      table.addInBurst(newEntry());
    }
    table.publish();
    table.newReader(0).lookup(Keys.empty());
    assertThat(table.usage().byLookups().get(Operation.ROW)).isGreaterThanOrEqualTo(CAPACITY);
    table.settle();
    assertThat(table.usage().byUpdates().get(Operation.MOVE)).isGreaterThanOrEqualTo(500);
    long before = table.usage().byLookups().get(Operation.ROW);
    table.newReader(0).lookup(Keys.empty());
    assertThat(table.usage().byLookups().get(Operation.ROW) - before).isLessThan(CAPACITY / 4);
  }

  @Test
  void aBatchNeverMissesAKeyThatSomeEntryAlwaysCovers() {
    FilteredTable<Entry> table = table("steer", 20_000);
    Entry first = newEntry();
    table.add(first);
    long[][] keys = new long[8][];
    Arrays.fill(keys, first.pattern().toKey(Keys.WORDS));
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              Entry current = first;
              for (int i = 2; i < 8_000; i++) {
                Entry next = new Entry(new Flow(first.flow().match(), i, 0, Instructions.DROP));
                table.addInBurst(next);
                table.remove(current);
                current = next;
              }
            });
    TableReader<Entry> reader = table.newReader(3);
    do {
      reader.lookupAll(keys, keys.length, new Entry[keys.length]);
    } while (!writer.isDone());
    writer.join();
    assertThat(table.counts().misses()).isZero();
    assertThat(table.counts().falseNegatives()).isZero();
  }

  @Test
  void theEntriesThatOverlapAMatchAreThoseThatAScanFinds() {
    FilteredTable<Entry> table = table("none", 8);
    table.add(new Entry(new Flow(Match.ANY, 0, 0, Instructions.DROP)));
    int found = 0;
    for (int i = 0; i < 1_000; i++) {
      table.addInBurst(newEntry());
      if (i % 7 == 6) {
        table.remove(made.remove(random.nextInt(made.size())));
      }
      if (i % 4 == 0) {
        Match match =
            i % 3 == 0 ? randomMatch(0) : made.get(random.nextInt(made.size())).flow().match();
        int least = i % 8 == 0 ? 0 : random.nextInt(i);
        List<Entry> overlapping = table.overlapping(match, least).toList();
        assertThat(overlapping).doesNotHaveDuplicates();
        assertThat(Set.copyOf(overlapping))
            .isEqualTo(
                table.entries().stream()
                    .filter(each -> each.priority() >= least && each.flow().match().overlaps(match))
                    .collect(Collectors.toSet()));
        found += overlapping.size();
      }
    }
    assertThat(found).isGreaterThan(1_000);
  }

  private void assertRight(FilteredTable<Entry> table, TableReader<Entry> reader) {
    long[][] keys = keys(TableReader.BATCH);
    Entry[] answers = new Entry[keys.length];
    reader.lookupAll(keys, keys.length, answers);
    for (int i = 0; i < keys.length; i++) {
      long[] key = keys[i];
      assertThat(answers[i])
          .isSameAs(
              table.entries().stream()
                  .filter(entry -> entry.pattern().matches(key))
                  .max(Comparator.comparingInt(Entry::priority))
                  .orElse(null));
    }
  }

  private static FilteredTable<Entry> table(String filter, int bits) {
    return new FilteredTable<>(
        CAPACITY, TableSettings.tcamBehind(new FilterSettings(filter, bits, CAPACITY, 1)));
  }

  /** A rule on one or two of three fields, so that a forest needs several trees. */
  private Entry newEntry() {
    made.add(new Entry(new Flow(randomMatch(10), ++priorities, 0, Instructions.DROP)));
    return made.getLast();
  }

  private Match randomMatch(int shortest) {
    Match.Builder match = Match.builder().exact(Field.ETH_TYPE, EtherType.IPV4);
    List<Field> fields = List.of(Field.IPV4_SRC, Field.IPV4_DST, Field.ETH_SRC);
    for (int i = 0; i < 2; i++) {
      Field field = fields.get(random.nextInt(fields.size()));
      match.prefix(field, 0, random.nextLong() & field.bits().ones(), random.nextInt(shortest, 33));
    }
    return match.build();
  }

  /** Two thirds lie in some rule. */
  private long[][] keys(int count) {
    long[][] keys = new long[count][];
    for (int i = 0; i < count; i++) {
      long[] key = random.longs(Keys.WORDS).toArray();
      if (i % 3 != 0) {
        var rule = made.get(random.nextInt(made.size())).pattern();
        Arrays.setAll(key, word -> rule.value(word) | (key[word] & ~rule.mask().word(word)));
      }
      keys[i] = key;
    }
    return keys;
  }
}
