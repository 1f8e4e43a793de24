package io.bloomgate.lab.replay;

import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Findings;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Report;
import io.bloomgate.tables.energy.PriceList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** The size at which each of some filters spends least, from a replay of them at many sizes. */
public final class LeastEnergy implements Findings {
  /** Too few bits stop nothing, and too many make each read dear. */
  public static final List<Double> BITS_PER_RULE =
      List.of(2.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 64.0);

  private final Tcam tcam;
  private final List<Outcome> tried;
  private final List<Outcome> least;

  public LeastEnergy(Replay replay, PriceList prices) {
    tcam = replay.tcam();
    tried = Outcome.of(replay.trials(), prices);
    Map<String, Outcome> byName = new LinkedHashMap<>();
    BinaryOperator<Outcome> cheaper =
        BinaryOperator.minBy(Comparator.comparingDouble(one -> one.energy().perLookup()));
    tried.forEach(outcome -> byName.merge(outcome.trial().name(), outcome, cheaper));
    least = new ArrayList<>(byName.values());
  }

  @Override
  public Map<String, Object> toJson() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("tcam_entries", tcam.capacity());
    json.put("costs", least.getFirst().energy().prices());
    json.put("choice", EnergyReport.best(least).map(best -> best.trial().name()).orElse("none"));
    json.put("filters", records());
    return json;
  }

  /** A record per filter, as a replay has it, at its best size. */
  @Override
  public List<Map<String, Object>> records() {
    List<Map<String, Object>> records = new ArrayList<>();
    for (Outcome outcome : least) {
      records.add(outcome.toRecord());
      records.getLast().put("switch_flags", outcome.isSafe() ? flags(outcome) : null);
    }
    return records;
  }

  private static String flags(Outcome outcome) {
    return Sizing.switchFlags(outcome.trial().settings());
  }

  @Override
  public Report toReport(String title) {
    Report report = Terms.explainedIn(new Report(title));
    report.text(
        "Each filter at the size at which it spends least, of %s bits per rule."
            .formatted(String.join(", ", BITS_PER_RULE.stream().map(Numbers::brief).toList())));
    EnergyReport.addTo(report, least);
    EnergyReport.best(least)
        .ifPresent(best -> report.text("Flags for 'bloomgate switch': " + flags(best)));
    Chart chart = Chart.lines("Energy against memory", "bits per rule", "pJ per packet").withLogX();
    for (Outcome one : tried) {
      chart.point(one.trial().name(), one.trial().bitsPerRule(), one.energy().perLookup());
    }
    report.chart(chart);
    report.chart(EnergyReport.parts(least));
    return report;
  }
}
