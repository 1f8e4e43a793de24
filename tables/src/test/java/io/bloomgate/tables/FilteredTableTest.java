package io.bloomgate.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.testing.Form;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FilteredTableTest {
  private static final Entry MISS = new Entry(new Flow(Match.ANY, 0, 0, Instructions.DROP));

  static List<String> safeFilters() {
    return Filters.types().stream().filter(FilterType::isSafe).map(FilterType::name).toList();
  }

  @Test
  void aFullTableRefusesNewEntriesAndTakesReplacements() {
    FilteredTable<Entry> table = table(Filters.DEFAULT, 1);
    Entry first = route(1, 24);
    table.add(MISS);
    table.add(first);
    TableReport before = table.report(0);
    assertThatThrownBy(() -> table.add(route(2, 24))).isInstanceOf(TableFullException.class);
    assertThat(table.report(0)).isEqualTo(before);
    assertThat(table.add(route(1, 24))).isSameAs(first);
  }

  @Test
  void theTableMissEntryTakesMissesAndDoesNotOpenTheFilter() {
    FilteredTable<Entry> table = table(Filters.DEFAULT, 100);
    table.add(MISS);
    table.add(route(1, 24));
    TableReader<Entry> reader = table.newReader(1);
    assertThat(reader.lookup(packetTo(1))).isNotSameAs(MISS);
    for (int network = 2; network < 102; network++) {
      assertThat(reader.lookup(packetTo(network))).isSameAs(MISS);
    }
    LookupCounts counts = table.counts();
    assertThat(counts.hits()).isOne();
    assertThat(counts.misses()).isEqualTo(100);
    assertThat(counts.negatives()).isGreaterThan(80).isEqualTo(counts.auditedNegatives());
  }

  @ParameterizedTest
  @MethodSource("safeFilters")
  void tablesWithOneContentAgreeAfterARebuildWhateverTheirPast(String filter) {
    FilteredTable<Entry> forward = table(filter, 100);
    FilteredTable<Entry> backward = table(filter, 100);
    Entry passing = route(500, 24);
    backward.add(passing);
    IntStream.range(0, 90).forEach(i -> forward.add(route(i, 24)));
    IntStream.range(0, 90).forEach(i -> backward.add(route(89 - i, 24)));
    assertThat(forward.report(0).entryDigest()).isNotEqualTo(backward.report(0).entryDigest());
    backward.remove(passing);
    List.of(forward, backward).forEach(table -> table.configure(table.settings()));
    assertThat(forward.report(0).entryDigest()).isEqualTo(backward.report(0).entryDigest());
    assertThat(forward.report(0).filterDigest()).isEqualTo(backward.report(0).filterDigest());
  }

  @ParameterizedTest
  @MethodSource("safeFilters")
  void aPacketThatSomeEntryAlwaysCoversNeverMisses(String filter) {
    FilteredTable<Entry> table = table(filter, 10);
    Entry first = route(1, 24);
    table.add(first);
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              Entry current = first;
              for (int i = 1; i < Form.shortOrLong(5_000, 50_000); i++) {
                Entry next = route(1, 24 - i % 13);
                table.add(next);
                table.remove(current);
                current = next;
              }
            });
    TableReader<Entry> reader = table.newReader(1);
    long[] key = packetTo(1);
    do {
      reader.lookup(key);
    } while (!writer.isDone());
    writer.join();
    assertThat(table.counts().misses()).isZero();
    assertThat(table.counts().falseNegatives()).isZero();
  }

  private static FilteredTable<Entry> table(String filter, int capacity) {
    return new FilteredTable<>(
        capacity, TableSettings.tcamBehind(new FilterSettings(filter, 32_000, capacity, 1)));
  }

  private static long[] packetTo(int network) {
    long[] key = Keys.empty();
    Field.ETH_TYPE.set(key, EtherType.IPV4);
    Field.IPV4_DST.set(key, network * 0x9e3779b1L);
    return key;
  }

  private static Entry route(int network, int length) {
    Match match =
        Match.builder()
            .exact(Field.ETH_TYPE, EtherType.IPV4)
            .prefix(Field.IPV4_DST, 0, Field.IPV4_DST.get(packetTo(network)), length)
            .build();
    return new Entry(new Flow(match, length, 0, Instructions.DROP));
  }
}
