package io.bloomgate.lab.bench.filters;

import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.bench.energy.EnergyTargets;
import io.bloomgate.lab.bench.energy.EnergyTargets.Kind;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.traffic.TrafficReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;

/** The data sets on which energy and punts are measured. */
final class EnergySets {
  private static final int FEW_PREFIXES = 2_000;
  private static final int MANY_PREFIXES = 100_000;

  private EnergySets() {}

  static List<Table> run(Workbench bench, EnergyTargets targets) throws IOException {
    caches(bench, targets);
    traces(bench, targets);
    wholeSets(bench, targets, Kind.WHOLE_10K, "10k");
    wholeSets(bench, targets, Kind.WHOLE_1K, "1k");
    prefixes(bench, targets);
    return targets.tables();
  }

  static void caches(Workbench bench, EnergyTargets targets) throws IOException {
    for (Path file : RulePools.classBenchFiles(bench, "10k")) {
      bench.progress("energy: " + FiltersSuite.nameOf(file) + ", cached");
      targets.cached(FiltersSuite.nameOf(file), RulePools.classBench(file));
    }
    bench.progress("energy: prefixes, cached");
    List<Rule> routes = RulePools.routes(bench, RulePools.IPV4_ROUTES);
    Collections.shuffle(routes, new SplittableRandom(0));
    targets.cached("100,000 prefixes", routes.subList(0, Math.min(routes.size(), MANY_PREFIXES)));
  }

  /** The 10k sets that come with a trace, if the folder has any. */
  static void traces(Workbench bench, EnergyTargets targets) throws IOException {
    for (Path set : RulePools.classBenchFiles(bench, "10k")) {
      String name = FiltersSuite.nameOf(set);
      Path rules = set.resolveSibling("traced").resolve(set.getFileName());
      Path file = rules.resolveSibling(name + "_trace.gz");
      if (Files.exists(file)) {
        bench.progress("energy: " + name + ", traced");
        List<long[]> trace = new ArrayList<>();
        try (TrafficReader reader = TrafficReader.open(file, bench::progress)) {
          for (long[] key = Keys.empty(); reader.next(key); key = Keys.empty()) {
            trace.add(key);
          }
        }
        targets.traced(name, RulePools.classBench(rules), trace);
      }
    }
  }

  /** A tenth of each set waits outside the table, to come in by churn. */
  static void wholeSets(Workbench bench, EnergyTargets targets, Kind kind, String size)
      throws IOException {
    for (Path file : RulePools.classBenchFiles(bench, size)) {
      bench.progress("energy: " + FiltersSuite.nameOf(file) + ", whole");
      List<Rule> rules = RulePools.classBench(file);
      targets.whole(kind, FiltersSuite.nameOf(file), rules, rules.size() * 9 / 10);
    }
  }

  static void prefixes(Workbench bench, EnergyTargets targets) {
    bench.progress("energy: prefixes, whole");
    List<Rule> routes = RulePools.routes(bench, RulePools.IPV4_ROUTES);
    targets.whole(Kind.FEW_PREFIXES, "IPv4", routes, FEW_PREFIXES);
    targets.whole(Kind.MANY_PREFIXES, "IPv4", routes, MANY_PREFIXES);
  }
}
