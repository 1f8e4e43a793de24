package io.bloomgate.lab.reproduce.tsabf;

import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.BITS_PER_RULE;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.PASSED;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.REQUIRED_RATE;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.RULES;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.AccessCounts;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.replay.LeastSize;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Results;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.energy.PaperPrices;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** Sections IV and V: prefixes that pass through the table, each installed by a miss. */
final class PrefixRules {
  private static final int WARM_UP = 2 * RULES;
  private static final int MOST_BITS_PER_RULE = 512;

  /** The paper's 32 Kbit. */
  private static final double ENERGY_BITS_PER_RULE = 16;

  private static final Set<String> WITH_WARM_UP = Set.of("tsa-bf-paper", "dbf", "crc", "pbf");
  private static final String OTHER_RULES =
      "The paper draws its prefixes from ClassBench; these have the Internet's lengths.";
  private static final String OTHER_COSTS =
      "The paper's text gives no cost per word. Ours is derived from its 13.4 pJ at a 5% rate and"
          + " is the same for every scheme, and our rates at 32 Kbit are not the paper's.";

  /** What a filter did with the scored misses. */
  private record Outcome(LookupCounts counts, int mostWords, AccessCounts accesses, long writes) {}

  private final Inputs inputs;
  private final Results results;
  private final List<long[]> misses = new ArrayList<>();
  private final List<Pattern> installed = new ArrayList<>();

  PrefixRules(Inputs inputs, SampleTables tables, Results results) {
    this.inputs = inputs;
    this.results = results;
    SplittableRandom random = new SplittableRandom(inputs.seed());
    for (Rule rule : tables.ipv4.subList(0, WARM_UP + (inputs.quick() ? 1_000 : 60_000))) {
      long[] key = Keys.empty();
      Packets.within(rule, random, key);
      List<Pattern> live =
          installed.subList(Math.max(0, installed.size() - RULES), installed.size());
      if (live.stream().noneMatch(pattern -> pattern.matches(key))) {
        misses.add(key);
        installed.add(rule.match().pattern());
      }
    }
  }

  /** Runs a filter of a size counted as the paper does, without any warm-up buffer. */
  private Outcome measure(String name, double bitsPerRule) {
    long bits = Math.round(bitsPerRule * RULES) * (WITH_WARM_UP.contains(name) ? 2 : 1);
    Filter filter =
        Filters.create(new FilterSettings(name, bits, RULES, inputs.seed()), Keys.LAYOUT);
    AccessCounts accesses = filter instanceof AccessCounts counted ? counted : null;
    long passed = 0;
    long words = 0;
    int mostWords = 0;
    long writesBefore = 0;
    for (int i = 0; i < misses.size(); i++) {
      if (i == WARM_UP && accesses != null) {
        writesBefore = accesses.writes();
      }
      if (i >= WARM_UP) {
        int probe = filter.probe(misses.get(i));
        passed += Probe.passed(probe) ? 1 : 0;
        words += Probe.wordsRead(probe);
        mostWords = Math.max(mostWords, Probe.wordsRead(probe));
      }
      if (i >= RULES) {
        filter.remove(installed.get(i - RULES));
      }
      filter.add(installed.get(i));
    }
    LookupCounts counts =
        new LookupCounts(0, misses.size() - WARM_UP - passed, passed, 0, 0, words, words);
    return new Outcome(
        counts, mostWords, accesses, accesses == null ? 0 : accesses.writes() - writesBefore);
  }

  private double rate(String name, double bitsPerRule) {
    return measure(name, bitsPerRule).counts.falsePositiveRate();
  }

  private double requiredSize(String name) {
    return LeastSize.search(size -> rate(name, size), REQUIRED_RATE, MOST_BITS_PER_RULE)
        .bitsPerRule();
  }

  void run() {
    Map<String, Double> sizes = new LinkedHashMap<>();
    Chart curves =
        results.plot(
            Chart.lines("Fig. 15: prefix schemes", BITS_PER_RULE, PASSED).withLogX().withLogY());
    Map<String, Double> published = new LinkedHashMap<>();
    published.put("tsa-bf-paper", 16.8);
    published.put("dbf", 19.0);
    published.put("crc", 19.4);
    published.put("pbf", 145.8);
    published.forEach(
        (name, paper) -> {
          sizes.put(name, requiredSize(name));
          results.compare("Table VII", "Sr of " + name, paper, sizes.get(name), OTHER_RULES);
          for (double size : new double[] {8, 12, 16, 20, 24, 32, 64, 128, 192}) {
            if (size <= 2 * sizes.get(name)) {
              curves.point(name, size, 100 * rate(name, size));
            }
          }
        });
    results.compare(
        "Table VII",
        "% of memory that TSA-BF saves on PBF",
        89.5,
        100 * (1 - sizes.get("tsa-bf-paper") / sizes.get("pbf")),
        OTHER_RULES);
    results.measure(
        "Table VII", "Sr of tsa-bf-paper, all memory", 2 * sizes.get("tsa-bf-paper"), "");
    for (String name :
        List.of("tsa-bf", Filters.DEFAULT, "counting", "expansion").stream().distinct().toList()) {
      results.measure("Table VII", "Sr of " + name + ", all memory", requiredSize(name), "");
    }
    results.measure(
        "Table VII",
        "Sr of bloom, all memory",
        requiredSize("bloom"),
        "A standard filter never forgets, so this grows with the run: here "
            + Numbers.count(installed.size())
            + " inserts.");
    accesses(sizes);
    energy();
    writes();
  }

  private void accesses(Map<String, Double> sizes) {
    Chart chart =
        results.plot(Chart.bars("Words read by a miss, at each scheme's Sr", "512-bit words"));
    sizes.forEach(
        (name, size) -> {
          Outcome outcome = measure(name, Math.min(size, MOST_BITS_PER_RULE));
          boolean predicts = name.equals("tsa-bf-paper");
          results.compare(
              "Section IV.E",
              "most accesses per lookup of "
                  + name
                  + (predicts ? ", besides the predict buffer" : ""),
              predicts ? 1 : 25,
              (outcome.mostWords - (predicts ? 1.0 : 0)) / outcome.accesses.wordsPerAccess(),
              "");
          chart.bar("mean", name, (double) outcome.counts.wordsRead() / outcome.counts.lookups());
        });
  }

  private void energy() {
    Chart chart = results.plot(Chart.bars("Table VIII: modelled energy per miss at 32 Kbit", "pJ"));
    chart
        .bar("paper", "no filter", 234)
        .bar("ours", "no filter", PaperPrices.DEFAULT.searchPicojoules());
    Map<String, Double> published = new LinkedHashMap<>();
    published.put("pbf", 142.1);
    published.put("forgetful", 132.7);
    published.put("tsa-bf-paper", 13.4);
    published.forEach(
        (name, paper) -> {
          LookupCounts counts = measure(name, ENERGY_BITS_PER_RULE).counts;
          double ours =
              PaperPrices.DEFAULT
                  .price(
                      counts.misses(), counts.wordsReadByMisses(), (double) counts.falsePositives())
                  .perLookup();
          results.compare(
              "Table VIII", "modelled pJ per miss with " + name, paper, ours, OTHER_COSTS);
          chart.bar("paper", name, paper).bar("ours", name, ours);
        });
  }

  private void writes() {
    Chart chart =
        results.plot(
            Chart.bars("Memory accesses per insert, its eviction included", "words written"));
    for (String name : List.of("tsa-bf-paper", "tsa-bf", "counting")) {
      Outcome outcome = measure(name, Math.min(requiredSize(name), MOST_BITS_PER_RULE));
      double perInsert = (double) outcome.writes / outcome.counts.lookups();
      chart.bar("at the filter's Sr", name, perInsert);
      results.measure(
          "",
          "words written per insert by " + name,
          perInsert,
          "At the filter's Sr, with the eviction that makes room. The repaired and the counting"
              + " filter must also fetch rules from off the chip, which the published one avoids.");
    }
  }
}
