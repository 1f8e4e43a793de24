package io.bloomgate.agent.client;

import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.extension.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A trace as lines for people. */
public final class TraceText {
  private TraceText() {}

  public static List<String> lines(List<Trace.Step> steps) {
    List<String> lines = new ArrayList<>();
    for (Trace.Step step : steps) {
      switch (step.kind()) {
        case PACKET -> lines.add("packet: " + step.text());
        case NEGATIVE -> addLookup(lines, step, "stops it", "not searched");
        case FALSE_POSITIVE -> addLookup(lines, step, "passes it", "miss, a false positive");
        case HIT -> addLookup(lines, step, "passes it", "hit");
        case FALSE_NEGATIVE -> addLookup(lines, step, "stops it", "has a match, a FALSE NEGATIVE");
        case NOTE -> lines.add("  " + step.text() + ":");
        case ACTION -> lines.add("    " + step.text());
        case OUTPUT, PUNT -> lines.add("    -> " + step.text());
        case DROP -> lines.add("    -> dropped: " + step.text());
      }
    }
    Energy all = steps.stream().map(Trace.Step::energy).reduce(Energy.NONE, Energy::plus);
    lines.add(
        String.format(
            Locale.ROOT,
            "energy: %.1f pJ, against %.1f pJ with no filter",
            all.total(),
            all.baseline()));
    if (all.lookups() > 0) {
      lines.add(
          String.format(
              Locale.ROOT,
              "  logic %.1f, memory %.1f, TCAM %.1f (prices: %s); for this packet the filter %s",
              all.logic(),
              all.memory(),
              all.tcam(),
              all.prices(),
              all.costsMoreThanItSaves() ? "costs more than it saves" : all.verdict()));
    }
    return lines;
  }

  private static void addLookup(List<String> lines, Trace.Step step, String filter, String tcam) {
    lines.add(
        String.format(
            Locale.ROOT,
            "table %d: filter %s after %d %s; TCAM %s; %.1f pJ",
            step.tableId(),
            filter,
            step.wordsRead(),
            step.wordsRead() == 1 ? "word" : "words",
            tcam,
            step.energy().total()));
    if (!step.text().isEmpty()) {
      lines.add((step.kind() == Trace.Kind.HIT ? "  " : "  table-miss entry: ") + step.text());
    }
  }
}
