package io.bloomgate.lab.reproduce.tsabf;

import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.PASSED;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.RULES;

import io.bloomgate.filters.Filters;
import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.replay.MissLog;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.lab.replay.WholeTable;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Results;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Tables that the paper did not try, freshly installed, at its 16 bits per rule. */
final class OrdinaryTables {
  private static final int BITS_PER_RULE = 16;

  private final Inputs inputs;
  private final SampleTables tables;
  private final Results results;

  OrdinaryTables(Inputs inputs, SampleTables tables, Results results) {
    this.inputs = inputs;
    this.tables = tables;
    this.results = results;
  }

  void run() throws IOException {
    Chart chart =
        results.plot(Chart.bars("Tables beyond the paper's, at 16 bits per rule", PASSED));
    measure(chart, "IPv4 prefixes", tables.ipv4, RULES);
    measure(chart, "IPv4 prefixes", tables.ipv4, tables.ipv4.size() / 2);
    measure(chart, "IPv6 prefixes", tables.ipv6(), RULES);
    measure(chart, "hosts in a /16", tables.hosts(), RULES);
    measure(chart, "five-field rules", tables.fiveFields(), RULES);
  }

  /** Installs the first rules, and sends a packet from each of the next. */
  private void measure(Chart chart, String kind, List<Rule> rules, int count) throws IOException {
    Tcam tcam = new WholeTable(new RuleSet(new Policy(rules.subList(0, count), Policy.FORWARD), 0));
    SplittableRandom random = new SplittableRandom(inputs.seed());
    Iterator<Rule> others =
        rules.stream().skip(count).limit(inputs.quick() ? 2_000 : 50_000).iterator();
    MissLog log =
        MissLog.of(
            tcam,
            key -> {
              if (!others.hasNext()) {
                return false;
              }
              Packets.within(others.next(), random, key);
              return true;
            });
    String table = Numbers.count(count) + " " + kind;
    double published =
        100
            * log.falsePositiveRate(
                tcam.settings("tsa-bf-paper", 2 * BITS_PER_RULE, inputs.seed()));
    chart.bar("tsa-bf-paper, warm-up free", table, published);
    results.measure(
        "",
        "% passed by tsa-bf-paper at S = 16, " + table,
        published,
        "Freshly installed, so with no stale rules. The first byte picks the word: rules that share"
            + " it share one word, and no segment uses more than 256. Only the destination counts.");
    for (String name : Stream.of("tsa-bf", Filters.DEFAULT).distinct().toList()) {
      chart.bar(
          name,
          table,
          100 * log.falsePositiveRate(tcam.settings(name, BITS_PER_RULE, inputs.seed())));
    }
  }
}
