package io.bloomgate.lab.replay;

import io.bloomgate.filters.Filters;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Findings;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Report;
import io.bloomgate.lab.report.Table;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.energy.PriceList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A finished replay's figures, for programs and for people. */
public final class ReplaySummary implements Findings {
  private static final double[] PLOTTED_SIZES = {4, 6, 8, 10, 12, 16, 24, 32};

  private final RuleSet rules;
  private final Replay replay;
  private final long seed;
  private final LookupCounts table;
  private final List<Outcome> outcomes;

  public ReplaySummary(RuleSet rules, Replay replay, PriceList prices, long seed) {
    this.rules = rules;
    this.replay = replay;
    this.seed = seed;
    table = replay.trials().getFirst().counts();
    outcomes = Outcome.of(replay.trials(), prices);
  }

  /** The names of the safe filters that stopped a packet which has a rule. There must be none. */
  public List<String> brokenFilters() {
    return outcomes.stream()
        .filter(o -> o.counts().falseNegatives() > 0 && Filters.type(o.trial().name()).isSafe())
        .map(Outcome::label)
        .toList();
  }

  @Override
  public Map<String, Object> toJson() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("rules", rules.fileRules());
    json.put("skipped", rules.skipped());
    json.put("tcam_entries", replay.tcam().capacity());
    json.put("cached", replay.tcam() instanceof CachedTable);
    json.put("packets", table.lookups());
    json.put("hits", table.hits());
    json.put("misses", table.misses());
    json.put("energy", "modelled");
    json.put("costs", outcomes.getFirst().energy().prices());
    json.put("filters", records());
    return json;
  }

  /** A record per trial. */
  @Override
  public List<Map<String, Object>> records() {
    return outcomes.stream().map(Outcome::toRecord).toList();
  }

  /** The figures for people; with plots if the replay kept a log of its misses. */
  @Override
  public Report toReport(String title) {
    Report report = Terms.explainedIn(new Report(title));
    String entries = Numbers.count(replay.tcam().capacity());
    report.text(
        "%s rules, %s. %s packets: %s hits and %s misses (%s)."
            .formatted(
                Numbers.count(rules.fileRules()),
                replay.tcam() instanceof CachedTable
                    ? "cached in a TCAM of " + entries + " entries"
                    : "installed as " + entries + " TCAM entries",
                Numbers.count(table.lookups()),
                Numbers.count(table.hits()),
                Numbers.count(table.misses()),
                Numbers.percent((double) table.misses() / table.lookups())));
    report.table(filtering());
    outcomes.stream().map(this::remark).filter(r -> !r.isEmpty()).distinct().forEach(report::text);
    EnergyReport.addTo(report, outcomes);
    replay.log().ifPresent(log -> plot(report, log));
    return report;
  }

  private Table filtering() {
    Table rows =
        new Table(
            "Filtering",
            "filter",
            "bits",
            "shadow bytes",
            "misses",
            "misses stopped",
            "false positives",
            "rate",
            "predicted",
            "false negatives",
            "words read");
    for (Outcome outcome : outcomes) {
      rows.row(
          outcome.label(),
          Numbers.count(outcome.state().bits()),
          Numbers.count(outcome.state().shadowBytes()),
          Numbers.count(outcome.counts().misses()),
          Numbers.count(outcome.counts().negatives()),
          Numbers.count(outcome.counts().falsePositives()),
          Numbers.percent((double) outcome.counts().falsePositives() / outcome.counts().misses()),
          Numbers.percent(outcome.state().predictedFalsePositiveRate()),
          Numbers.count(outcome.counts().falseNegatives()),
          Numbers.brief(outcome.perLookup(outcome.counts().wordsRead())));
    }
    return rows;
  }

  private String remark(Outcome outcome) {
    String name = outcome.trial().name();
    if (!Filters.type(name).isSafe()) {
      return name + " is for measuring only: " + Filters.type(name).hazard() + ".";
    }
    if (outcome.state().widenedRules() == 0) {
      return "";
    }
    return "%s holds %s of %s entries less exactly than the TCAM does, and so passes more."
        .formatted(
            outcome.label(),
            Numbers.count(outcome.state().widenedRules()),
            Numbers.count(outcome.state().rules()));
  }

  private void plot(Report report, MissLog log) {
    if (log.size() > 0) {
      report.chart(ratesBySize(log));
      report.chart(ratesOverTime());
    }
    report.chart(EnergyReport.parts(outcomes));
    Chart reads = report.chart(Chart.bars("Memory accesses", "512-bit words read"));
    for (Outcome outcome : outcomes) {
      LookupCounts counts = outcome.counts();
      reads.bar(outcome.label(), "per miss", (double) counts.wordsReadByMisses() / counts.misses());
      reads.bar(outcome.label(), "per packet", outcome.perLookup(counts.wordsRead()));
    }
  }

  private Chart ratesBySize(MissLog log) {
    Chart chart =
        Chart.lines("False positives against memory", "bits per rule", "% of misses passed");
    for (String name : replay.trials().stream().map(FilterTrial::name).distinct().toList()) {
      double[] rates =
          Arrays.stream(PLOTTED_SIZES)
              .parallel()
              .map(size -> log.falsePositiveRate(log.tcam().settings(name, size, seed)))
              .toArray();
      for (int i = 0; i < rates.length; i++) {
        chart.point(name, PLOTTED_SIZES[i], 100 * rates[i]);
      }
    }
    return chart.withLogY();
  }

  private Chart ratesOverTime() {
    Chart chart = Chart.lines("False positives over time", "packets", "% of misses passed");
    for (Outcome outcome : outcomes) {
      LookupCounts before = LookupCounts.ZERO;
      for (LookupCounts now : outcome.trial().history()) {
        if (now.misses() > before.misses()) {
          double rate = now.minus(before).falsePositiveRate();
          chart.point(outcome.label(), (double) now.lookups(), 100 * rate);
        }
        before = now;
      }
    }
    return chart;
  }
}
