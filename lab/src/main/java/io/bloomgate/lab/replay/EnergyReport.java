package io.bloomgate.lab.replay;

import io.bloomgate.filters.Operation;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Report;
import io.bloomgate.lab.report.Table;
import io.bloomgate.tables.energy.Energy;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Tells people where some trials' energy went, and which design to choose. */
final class EnergyReport {
  private EnergyReport() {}

  /** The safe design that saves the most, if any saves at all. */
  static Optional<Outcome> best(List<Outcome> outcomes) {
    return outcomes.stream()
        .filter(outcome -> outcome.isSafe() && outcome.energy().savesAnything())
        .min(Comparator.comparingDouble(outcome -> outcome.energy().perLookup()));
  }

  static String advice(List<Outcome> outcomes) {
    return best(outcomes)
        .map(
            best ->
                "Choose %s at %s bits per rule: it %s of the TCAM's energy, the most of those tried."
                    .formatted(
                        best.trial().name(),
                        Numbers.brief(best.trial().bitsPerRule()),
                        best.energy().verdict()))
        .orElse("Choose no filter: none of the safe ones that were tried saves energy here.");
  }

  static void addTo(Report report, List<Outcome> outcomes) {
    Energy first = outcomes.getFirst().energy();
    if (first.lookups() == 0) {
      return;
    }
    Table rows =
        report.table(
            new Table(
                "Modelled energy, in pJ per packet (prices: " + first.prices() + ")",
                "filter",
                "rows searched",
                "hashes",
                "logic",
                "memory",
                "TCAM",
                "updates",
                "in all",
                "with no filter",
                "saved",
                "breaks even at miss rate"));
    outcomes.forEach(outcome -> addRow(rows, outcome));
    for (Outcome outcome : outcomes) {
      if (outcome.energy().costsMoreThanItSaves()) {
        report.text(
            "%s costs more than it saves: the table %s as with no filter."
                .formatted(outcome.label(), timesAsMuch(outcome.energy())));
      }
    }
    report.text(advice(outcomes));
  }

  private static String timesAsMuch(Energy energy) {
    return "takes " + Numbers.brief(energy.total() / energy.baseline()) + " times as much energy";
  }

  private static void addRow(Table rows, Outcome outcome) {
    Energy energy = outcome.energy();
    rows.row(
        outcome.label(),
        Numbers.brief(outcome.perLookup(Operation.ROW)),
        Numbers.brief(outcome.perLookup(Operation.HASH)),
        Numbers.brief(energy.perLookup(energy.logic())),
        Numbers.brief(energy.perLookup(energy.memory())),
        Numbers.brief(energy.perLookup(energy.tcam())),
        Numbers.brief(energy.perLookup(energy.updates())),
        Numbers.brief(energy.perLookup()),
        Numbers.brief(energy.perLookup(energy.baseline())),
        Numbers.percent(Math.round(1e6 * energy.saving()) / 1e6),
        Numbers.percent(outcome.breakEvenMissRate()));
  }

  /** A bar for each filter under each part, and under their sum. */
  static Chart parts(List<Outcome> outcomes) {
    Chart chart = Chart.bars("Where the energy goes", "pJ per packet");
    for (Outcome outcome : outcomes) {
      Energy energy = outcome.energy();
      energy
          .parts()
          .forEach((part, sum) -> chart.bar(outcome.label(), part, energy.perLookup(sum)));
      chart.bar(outcome.label(), "in all", energy.perLookup());
    }
    Energy first = outcomes.getFirst().energy();
    return chart.bar("no filter", "in all", first.perLookup(first.baseline()));
  }
}
