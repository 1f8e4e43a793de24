package io.bloomgate.lab.replay;

import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Filters;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Findings;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Report;
import io.bloomgate.lab.report.Table;
import io.bloomgate.tables.EnergyModel;
import io.bloomgate.tables.LookupCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A finished replay's figures, for programs and for people. */
public final class ReplaySummary implements Findings {
  private static final double[] PLOTTED_SIZES = {4, 6, 8, 10, 12, 16, 24, 32};

  private static final Table TERMS =
      new Table("Terms", "term", "meaning")
          .row("miss", "A packet that matches no entry of the TCAM")
          .row("false positive", "A miss that the filter passes, so the TCAM is searched in vain")
          .row("rate", "False positives as a share of the misses; the filter itself predicts one")
          .row("false negative", "A packet that has an entry and is stopped. There must be none")
          .row("bits", "All of the filter's memory on the chip")
          .row("shadow bytes", "Memory off the chip, which only updates use")
          .row("words read", "Filter memory that a lookup reads, in units of 512 bits");

  /** A trial's figures; statistics walk the whole filter, so they are taken once. */
  private record Outcome(
      FilterTrial trial,
      String label,
      FilterStatistics state,
      LookupCounts counts,
      EnergyModel energy) {}

  private final RuleSet rules;
  private final Replay replay;
  private final long seed;
  private final LookupCounts table;
  private final List<Outcome> outcomes = new ArrayList<>();

  public ReplaySummary(RuleSet rules, Replay replay, EnergySettings energy, long seed) {
    this.rules = rules;
    this.replay = replay;
    this.seed = seed;
    table = replay.trials().getFirst().counts();
    boolean oneSize =
        replay.trials().stream().map(FilterTrial::bitsPerRule).distinct().count() == 1;
    for (FilterTrial trial : replay.trials()) {
      FilterStatistics state = trial.statistics();
      String label = trial.name() + (oneSize ? "" : " at " + Numbers.brief(trial.bitsPerRule()));
      outcomes.add(
          new Outcome(trial, label, state, trial.counts(), energy.of(replay.tcam(), state.bits())));
    }
  }

  /** The names of the safe filters that stopped a packet which has a rule. There must be none. */
  public List<String> brokenFilters() {
    return outcomes.stream()
        .filter(o -> o.counts.falseNegatives() > 0 && Filters.type(o.trial.name()).isSafe())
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
    json.put("filters", records());
    return json;
  }

  /** A record per trial. */
  @Override
  public List<Map<String, Object>> records() {
    return outcomes.stream().map(ReplaySummary::record).toList();
  }

  private static Map<String, Object> record(Outcome outcome) {
    LookupCounts counts = outcome.counts;
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", outcome.trial.name());
    json.put("safe", Filters.type(outcome.trial.name()).isSafe());
    json.put("bits_per_rule", outcome.trial.bitsPerRule());
    json.put("bits", outcome.state.bits());
    json.put("shadow_bytes", outcome.state.shadowBytes());
    json.put("widened_rules", outcome.state.widenedRules());
    json.put("filtered", counts.negatives());
    json.put("false_positives", counts.falsePositives());
    json.put("false_negatives", counts.falseNegatives());
    json.put("false_positive_rate", counts.falsePositiveRate());
    json.put("predicted_false_positive_rate", outcome.state.predictedFalsePositiveRate());
    json.put("words_read_per_lookup", wordsPerLookup(counts));
    json.put("energy_pj_per_miss", outcome.energy.perMiss(counts));
    json.put("energy_pj_per_lookup", perLookup(outcome));
    json.put("energy_pj_per_lookup_without_filter", outcome.energy.searchPicojoules());
    json.put(
        "break_even_miss_rate", Numbers.finiteOrNull(outcome.energy.breakEvenMissRate(counts)));
    return json;
  }

  private static double wordsPerLookup(LookupCounts counts) {
    return (double) counts.wordsRead() / Math.max(1, counts.lookups());
  }

  private static double perLookup(Outcome outcome) {
    return outcome.energy.withFilter(outcome.counts) / Math.max(1, outcome.counts.lookups());
  }

  /** The figures for people; with plots if the replay kept a log of its misses. */
  @Override
  public Report toReport(String title) {
    Report report = new Report(title);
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
    report.table(energy());
    outcomes.stream().map(this::remark).filter(r -> !r.isEmpty()).distinct().forEach(report::text);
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
            "misses stopped",
            "false positives",
            "rate",
            "predicted",
            "false negatives",
            "words read");
    for (Outcome outcome : outcomes) {
      rows.row(
          outcome.label,
          Numbers.count(outcome.state.bits()),
          Numbers.count(outcome.state.shadowBytes()),
          Numbers.count(outcome.counts.negatives()),
          Numbers.count(outcome.counts.falsePositives()),
          Numbers.percent((double) outcome.counts.falsePositives() / table.misses()),
          Numbers.percent(outcome.state.predictedFalsePositiveRate()),
          Numbers.count(outcome.counts.falseNegatives()),
          Numbers.brief(wordsPerLookup(outcome.counts)));
    }
    return rows;
  }

  private Table energy() {
    double search = outcomes.getFirst().energy.searchPicojoules();
    Table rows =
        new Table(
            "Modelled energy; with no filter, " + Numbers.brief(search) + " pJ per packet",
            "filter",
            "pJ per miss",
            "pJ per packet",
            "saved on all packets",
            "breaks even at miss rate");
    for (Outcome outcome : outcomes) {
      rows.row(
          outcome.label,
          Numbers.brief(table.misses() == 0 ? Double.NaN : outcome.energy.perMiss(outcome.counts)),
          Numbers.brief(perLookup(outcome)),
          Numbers.percent(table.lookups() == 0 ? Double.NaN : 1 - perLookup(outcome) / search),
          Numbers.percent(outcome.energy.breakEvenMissRate(outcome.counts)));
    }
    return rows;
  }

  private String remark(Outcome outcome) {
    String name = outcome.trial.name();
    if (!Filters.type(name).isSafe()) {
      return name + " is for measuring only: " + Filters.type(name).hazard() + ".";
    }
    if (outcome.state.widenedRules() == 0) {
      return "";
    }
    return "%s holds %s of %s entries less exactly than the TCAM does, and so passes more."
        .formatted(
            outcome.label,
            Numbers.count(outcome.state.widenedRules()),
            Numbers.count(outcome.state.rules()));
  }

  private void plot(Report report, MissLog log) {
    report.table(TERMS);
    if (log.size() > 0) {
      List<String> labels = outcomes.stream().map(Outcome::label).toList();
      report.chart(ratesBySize(log).withColoursOf(labels));
      report.chart(ratesOverTime().withColoursOf(labels));
    }
    Chart energy = report.chart(Chart.bars("Modelled energy", "pJ"));
    energy.bar("per miss", "no filter", outcomes.getFirst().energy.searchPicojoules());
    energy.bar("per packet", "no filter", outcomes.getFirst().energy.searchPicojoules());
    Chart reads = report.chart(Chart.bars("Memory accesses", "512-bit words read"));
    for (Outcome outcome : outcomes) {
      LookupCounts counts = outcome.counts;
      energy.bar("per miss", outcome.label, outcome.energy.perMiss(counts));
      energy.bar("per packet", outcome.label, perLookup(outcome));
      reads.bar("per miss", outcome.label, (double) counts.wordsReadByMisses() / counts.misses());
      reads.bar("per packet", outcome.label, wordsPerLookup(counts));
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
      for (LookupCounts now : outcome.trial.history()) {
        if (now.misses() > before.misses()) {
          double rate = now.minus(before).falsePositiveRate();
          chart.point(outcome.label, (double) now.lookups(), 100 * rate);
        }
        before = now;
      }
    }
    return chart;
  }
}
