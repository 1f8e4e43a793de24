package io.bloomgate.lab.bench.filters;

import com.google.auto.service.AutoService;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.bench.energy.EnergyTargets;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What each design spends, and how well {@code gate} and {@code tsa-bf} filter near misses. */
@AutoService(Suite.class)
public final class FiltersSuite implements Suite {
  private static final int SEEDS = 5;
  private static final List<String> FILTERS = List.of("gate", "tsa-bf");
  private static final List<Integer> ROUTE_COUNTS = List.of(2_000, 100_000);
  private static final int HOSTS = 2_000;

  /** At most so many bits per rule, percent passed on the mean and the worst set, and words. */
  private record Target(int bits, double mean, double worst, int words) {}

  private record SetResult(
      String name, List<Contender> contenders, Optional<CacheWorkload.Hits> hits) {}

  private static final List<Target> IPV4 =
      List.of(new Target(10, 5, 5, 5), new Target(14, 1, 1, 5));
  private static final List<Target> IPV6 = List.of(new Target(12, 5, 5, 8));
  private static final List<Target> LAN = List.of(new Target(8, 5, 5, 2));
  private static final Target CACHED = new Target(16, 2, 5, 8);
  private static final Target HALF = new Target(16, 5, 15, 12);

  private final Table summary =
      new Table(
          "False positives on near misses, as the mean of " + SEEDS + " seeds",
          "rules",
          "filter",
          "bits per rule",
          "fresh %",
          "churned %",
          "worst set %",
          "words read",
          "shadow bytes per entry",
          "target",
          "met");
  private final Table sets =
      new Table(
          "Each ClassBench set at 16 bits per rule",
          "set",
          "table",
          "filter",
          "fresh %",
          "churned %",
          "words read",
          "shadow bytes per entry");
  private final Table hitRates =
      new Table(
          "Hit rate of a cache of " + CacheWorkload.ENTRIES + " entries, from empty",
          "set",
          "widest entries %",
          "filter-minded entries %",
          "points lost");

  @Override
  public String name() {
    return "filters";
  }

  @Override
  public List<Table> run(Workbench bench) throws IOException {
    final List<Table> energy = EnergySets.run(bench, new EnergyTargets(SEEDS));
    List<Path> large = RulePools.classBenchFiles(bench, "10k");
    List<Path> small = RulePools.classBenchFiles(bench, "1k");
    prefixes(bench, "IPv4", RulePools.routes(bench, RulePools.IPV4_ROUTES), ROUTE_COUNTS, IPV4);
    prefixes(bench, "IPv6", RulePools.routes(bench, RulePools.IPV6_ROUTES), ROUTE_COUNTS, IPV6);
    prefixes(bench, "hosts in 10.0.0.0/16", RulePools.hosts(), List.of(HOSTS), LAN);
    // Nothing here is timed, so the sets can run side by side.
    summarise(
        "ClassBench 10k, cached",
        listed("cached", large.parallelStream().map(file -> cached(bench, file)).toList()),
        CACHED);
    summarise(
        "ClassBench 1k, half",
        listed("half", small.parallelStream().map(file -> half(bench, file)).toList()),
        HALF);
    return Stream.concat(energy.stream(), Stream.of(summary, sets, hitRates)).toList();
  }

  private static List<Contender> contenders(List<Target> targets) {
    return targets.stream()
        .flatMap(target -> FILTERS.stream().map(name -> new Contender(name, target.bits)))
        .toList();
  }

  private void prefixes(
      Workbench bench, String kind, List<Rule> pool, List<Integer> sizes, List<Target> targets) {
    for (int size : sizes) {
      String label = String.format(Locale.ROOT, "%s, %,d", kind, size);
      bench.progress("filters: " + label);
      List<Contender> contenders = contenders(targets);
      for (int seed = 0; seed < SEEDS; seed++) {
        InstalledWorkload.run(pool, size, contenders, seed);
      }
      targets.forEach(target -> summarise(label, contenders, target));
    }
  }

  private static SetResult cached(Workbench bench, Path file) {
    bench.progress("filters: " + nameOf(file) + ", cached");
    PolicyIndex index = new PolicyIndex(new Policy(RulePools.classBench(file), List.of()));
    List<Contender> contenders = contenders(List.of(CACHED));
    CacheWorkload.Hits hits = new CacheWorkload.Hits(0, 0, 0);
    for (int seed = 0; seed < SEEDS; seed++) {
      hits = hits.plus(CacheWorkload.run(index, contenders, seed));
    }
    return new SetResult(nameOf(file), contenders, Optional.of(hits));
  }

  private static SetResult half(Workbench bench, Path file) {
    bench.progress("filters: " + nameOf(file) + ", half");
    List<Rule> pool = RulePools.withoutWidest(RulePools.classBench(file));
    List<Contender> contenders = contenders(List.of(HALF));
    for (int seed = 0; seed < SEEDS; seed++) {
      InstalledWorkload.run(pool, pool.size() / 2, contenders, seed);
    }
    return new SetResult(nameOf(file), contenders, Optional.empty());
  }

  /** Adds each set's own rows, and returns the contenders of all. */
  private List<Contender> listed(String table, List<SetResult> results) {
    List<Contender> all = new ArrayList<>();
    for (SetResult set : results) {
      set.hits.ifPresent(hits -> listHitRates(set.name, hits));
      all.addAll(set.contenders);
      for (Contender one : set.contenders) {
        sets.row(
            set.name,
            table,
            one.name(),
            one.fresh().percentPassed(),
            one.churned().percentPassed(),
            one.wordsPerLookup(),
            one.shadowBytesPerEntry());
      }
    }
    return all;
  }

  private void listHitRates(String set, CacheWorkload.Hits hits) {
    double widest = 100.0 * hits.ofWidest() / hits.packets();
    double filterMinded = 100.0 * hits.ofFilterMinded() / hits.packets();
    hitRates.row(set, widest, filterMinded, widest - filterMinded);
  }

  static String nameOf(Path file) {
    return file.getFileName().toString().replaceFirst("\\.gz$", "");
  }

  /** A row for each filter, over all the sets that it ran on. */
  private void summarise(String label, List<Contender> all, Target target) {
    for (String name : FILTERS) {
      List<Contender> runs =
          all.stream()
              .filter(c -> c.name().equals(name) && c.bitsPerRule() == target.bits)
              .toList();
      double fresh = mean(runs.stream().map(run -> run.fresh().percentPassed()));
      double churned = mean(runs.stream().map(run -> run.churned().percentPassed()));
      double worst = runs.stream().mapToDouble(Contender::percentPassed).max().orElseThrow();
      double words = mean(runs.stream().map(Contender::wordsPerLookup));
      summary.row(
          label,
          name,
          target.bits,
          fresh,
          churned,
          worst,
          words,
          mean(runs.stream().map(Contender::shadowBytesPerEntry)),
          describe(target),
          Math.max(fresh, churned) <= target.mean
              && worst <= target.worst
              && words <= target.words);
    }
  }

  private static double mean(Stream<Double> values) {
    return values.mapToDouble(Double::doubleValue).average().orElseThrow();
  }

  private static String describe(Target target) {
    String worst = target.worst == target.mean ? "" : ", worst " + (int) target.worst + "%";
    return (int) target.mean + "%" + worst + ", " + target.words + " words";
  }
}
