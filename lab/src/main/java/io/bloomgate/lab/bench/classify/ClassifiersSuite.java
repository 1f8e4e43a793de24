package io.bloomgate.lab.bench.classify;

import com.google.auto.service.AutoService;
import io.bloomgate.lab.bench.Rounds;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.report.Spread;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.PortRange;
import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Classifiers;
import io.bloomgate.tables.classify.Entry;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** The classifier against tuple space search, with no filter and no flow cache. */
@AutoService(Suite.class)
public final class ClassifiersSuite implements Suite {
  private final Table lookups =
      new Table(
          "Nanoseconds per lookup",
          "rules",
          "entries",
          "masks",
          "ours",
          "tuple space",
          "ratio",
          "tuple space with ranges",
          "ratio with ranges");
  private final Table updates =
      new Table(
          "Updates and memory", "rules", "ns per add", "ns per remove and add", "bytes per entry");
  private final GeometricMean ratio = new GeometricMean();
  private final GeometricMean ratioWithRanges = new GeometricMean();

  @Override
  public String name() {
    return "classifiers";
  }

  @Override
  public List<Table> run(Workbench bench) throws IOException {
    for (Workload set : Workload.accessLists(bench)) {
      bench.progress(set.name());
      measure(set);
    }
    Table summary =
        new Table("Geometric mean over the sets", "peer", "times quicker")
            .row("tuple space", ratio.value())
            .row("tuple space with ranges", ratioWithRanges.value());
    return List.of(lookups, summary, updates);
  }

  private void measure(Workload set) {
    List<Entry> entries = set.entries();
    long[] packets = set.hits();
    // Entries go in one at a time, in the file's order, as they would reach a switch.
    Classifier<Entry> ours = loaded(entries);
    TupleSpace masked = new TupleSpace(entries.stream().map(ClassifiersSuite::fieldsOf).toList());
    TupleSpace ranged = set.tuplesWithRanges();
    List<Spread> nanos =
        Rounds.inTurn(
            Workload.PACKETS,
            set.checksum(packets),
            () -> classify(ours, packets),
            () -> classify(masked, packets),
            () -> classify(ranged, packets));
    lookups.row(
        set.name(),
        entries.size(),
        masked.tupleCount(),
        nanos.get(0),
        nanos.get(1),
        ratio.add(nanos.get(1).median() / nanos.get(0).median()),
        nanos.get(2),
        ratioWithRanges.add(nanos.get(2).median() / nanos.get(0).median()));

    long bytes = ours.counters().get("bytes");
    long[] few = Arrays.copyOf(packets, 256);
    List<Spread> changes =
        Rounds.inTurn(
            entries.size(),
            set.checksum(few),
            () -> classify(loaded(entries), few),
            () -> classify(churned(ours, entries), few));
    updates.row(set.name(), changes.get(0), changes.get(1), bytes / entries.size());
  }

  private static FiveFields fieldsOf(Entry entry) {
    return FiveFields.of(entry.priority(), entry.flow().match(), PortRange.ANY, PortRange.ANY);
  }

  private static Classifier<Entry> loaded(List<Entry> entries) {
    Classifier<Entry> classifier = Classifiers.create();
    entries.forEach(classifier::add);
    return classifier;
  }

  private static Classifier<Entry> churned(Classifier<Entry> classifier, List<Entry> entries) {
    for (Entry entry : entries) {
      classifier.remove(entry);
      classifier.add(entry);
    }
    return classifier;
  }

  private static long classify(Classifier<Entry> classifier, long[] packets) {
    long[] key = Keys.empty();
    long sum = 0;
    for (int at = 0; at < packets.length; at += 2) {
      key[0] = packets[at];
      key[1] = packets[at + 1];
      Entry winner = classifier.lookup(key);
      sum += winner == null ? TupleSpace.NO_MATCH : winner.priority();
    }
    return sum;
  }

  private static long classify(TupleSpace peer, long[] packets) {
    long sum = 0;
    for (int at = 0; at < packets.length; at += 2) {
      sum += peer.lookup(packets[at], packets[at + 1]);
    }
    return sum;
  }
}
