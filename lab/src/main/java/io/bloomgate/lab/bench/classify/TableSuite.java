package io.bloomgate.lab.bench.classify;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.lab.bench.ResultTable;
import io.bloomgate.lab.bench.Rounds;
import io.bloomgate.lab.bench.Spread;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.generate.PolicyGenerator;
import io.bloomgate.lab.replay.RuleSet;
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

/** What the switch's default filter does to the time of a lookup in a table of 10,000 rules. */
@AutoService(Suite.class)
public final class TableSuite implements Suite {
  private final ResultTable hits =
      new ResultTable("Nanoseconds per hit", "rules", "no filter", "filter", "% slower");
  private final ResultTable misses =
      new ResultTable(
          "Nanoseconds per near miss",
          "rules",
          "no filter",
          "filter",
          "times quicker",
          "% stopped");
  private final GeometricMean hitRatio = new GeometricMean();
  private final GeometricMean missRatio = new GeometricMean();

  @Override
  public String name() {
    return "table";
  }

  @Override
  public List<ResultTable> run(Workbench bench) throws IOException {
    List<Workload> sets = new ArrayList<>();
    sets.add(new Workload("prefixes", PolicyGenerator.markedPrefixes(1, Workload.RULES).rules()));
    sets.addAll(Workload.accessLists(bench));
    for (Workload set : sets) {
      bench.progress(set.name());
      RuleSet withoutTableMiss = new RuleSet(new Policy(set.rules(), List.of()), 0);
      measure(new Workload(set.name(), withoutTableMiss.rules()), bench);
    }
    ResultTable summary =
        new ResultTable(
                "Geometric mean over the sets", "filter", "miss times quicker", "hit % slower")
            .row(Filters.DEFAULT, missRatio.value(), 100 * (hitRatio.value() - 1));
    return List.of(misses, hits, summary);
  }

  private void measure(Workload set, Workbench bench) {
    FilteredTable<Entry> bare = table("none", set);
    FilteredTable<Entry> filtered = table(Filters.DEFAULT, set);
    List<Spread> hit = time(set, set.hits(), bare, filtered);
    double slowdown = hitRatio.add(hit.get(1).median() / hit.get(0).median());
    hits.row(set.name(), hit.get(0), hit.get(1), 100 * (slowdown - 1));

    long[] packets = set.misses();
    if (packets.length == 0) {
      bench.progress(set.name() + " leaves too few packets unmatched to time a miss");
      return;
    }
    List<Spread> miss = time(set, packets, bare, filtered);
    LookupCounts counts = filtered.counts();
    misses.row(
        set.name(),
        miss.get(0),
        miss.get(1),
        missRatio.add(miss.get(0).median() / miss.get(1).median()),
        100.0 * counts.negatives() / (counts.negatives() + counts.falsePositives()));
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
      Workload set, long[] packets, FilteredTable<Entry> bare, FilteredTable<Entry> filtered) {
    TableReader<Entry> first = bare.newReader(0);
    TableReader<Entry> second = filtered.newReader(0);
    return Rounds.inTurn(
        Workload.PACKETS,
        set.checksum(packets),
        () -> lookUp(first, packets),
        () -> lookUp(second, packets));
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
