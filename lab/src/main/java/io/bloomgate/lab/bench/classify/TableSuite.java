package io.bloomgate.lab.bench.classify;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.lab.bench.Rounds;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.generate.PolicyGenerator;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.report.Spread;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReader;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** What a filter does to the time of a lookup in a table of 10,000 rules. */
@AutoService(Suite.class)
public final class TableSuite implements Suite {
  private static final List<String> FILTERS = List.of("gate", "tsa-bf");

  private final Table hits =
      new Table("Nanoseconds per hit", "rules", "filter", "without", "with", "% slower");
  private final Table misses =
      new Table(
          "Nanoseconds per near miss",
          "rules",
          "filter",
          "without",
          "with",
          "times quicker",
          "% stopped");
  private final List<GeometricMean> hitRatios =
      FILTERS.stream().map(filter -> new GeometricMean()).toList();
  private final List<GeometricMean> missRatios =
      FILTERS.stream().map(filter -> new GeometricMean()).toList();

  @Override
  public String name() {
    return "table";
  }

  @Override
  public List<Table> run(Workbench bench) throws IOException {
    List<Workload> sets = new ArrayList<>();
    sets.add(new Workload("prefixes", PolicyGenerator.markedPrefixes(1, Workload.RULES).rules()));
    sets.addAll(Workload.accessLists(bench));
    for (Workload set : sets) {
      bench.progress(set.name());
      RuleSet withoutTableMiss = new RuleSet(new Policy(set.rules(), List.of()), 0);
      measure(new Workload(set.name(), withoutTableMiss.rules()), bench);
    }
    Table summary =
        new Table("Geometric mean over the sets", "filter", "miss times quicker", "hit % slower");
    for (int i = 0; i < FILTERS.size(); i++) {
      summary.row(FILTERS.get(i), missRatios.get(i).value(), 100 * (hitRatios.get(i).value() - 1));
    }
    return List.of(misses, hits, summary);
  }

  private void measure(Workload set, Workbench bench) {
    List<FilteredTable<Entry>> tables = new ArrayList<>();
    FILTERS.forEach(filter -> tables.add(table(filter, set)));
    tables.add(table("none", set));
    List<Spread> hit = time(set, set.hits(), tables);
    for (int i = 0; i < FILTERS.size(); i++) {
      double slowdown = hitRatios.get(i).add(hit.get(i).median() / hit.getLast().median());
      hits.row(set.name(), FILTERS.get(i), hit.getLast(), hit.get(i), 100 * (slowdown - 1));
    }
    long[] packets = set.misses();
    if (packets.length == 0) {
      bench.progress(set.name() + " leaves too few packets unmatched to time a miss");
      return;
    }
    List<Spread> miss = time(set, packets, tables);
    for (int i = 0; i < FILTERS.size(); i++) {
      LookupCounts counts = tables.get(i).counts();
      misses.row(
          set.name(),
          FILTERS.get(i),
          miss.getLast(),
          miss.get(i),
          missRatios.get(i).add(miss.getLast().median() / miss.get(i).median()),
          100.0 * counts.negatives() / (counts.negatives() + counts.falsePositives()));
    }
  }

  private static FilteredTable<Entry> table(String filter, Workload set) {
    List<Entry> entries = set.entries();
    TableSettings settings =
        TableSettings.tcamBehind(FilterSettings.sizedFor(filter, entries.size(), 1));
    FilteredTable<Entry> table = new FilteredTable<>(entries.size(), settings);
    entries.forEach(table::add);
    return table;
  }

  private static List<Spread> time(
      Workload set, long[] packets, List<FilteredTable<Entry>> tables) {
    LongSupplier[] rivals =
        tables.stream()
            .map(table -> table.newReader(0))
            .<LongSupplier>map(reader -> () -> lookUp(reader, packets))
            .toArray(LongSupplier[]::new);
    return Rounds.inTurn(Workload.PACKETS, set.checksum(packets), rivals);
  }

  private static long lookUp(TableReader<Entry> reader, long[] packets) {
    long[] key = Keys.empty();
    long sum = 0;
    for (int at = 0; at < packets.length; at += 2) {
      key[0] = packets[at];
      key[1] = packets[at + 1];
      Entry winner = reader.lookup(key);
      sum += winner == null ? TupleSpace.NO_MATCH : winner.priority();
    }
    return sum;
  }
}
