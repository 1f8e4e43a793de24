package io.bloomgate.cli.controller;

import com.fasterxml.jackson.databind.JsonNode;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Table;
import io.bloomgate.tables.energy.Energy;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** The controller's statistics as a table for people. */
final class StatsText {
  private StatsText() {}

  static String of(JsonNode statistics) {
    String title =
        String.format(
            Locale.ROOT,
            "Policy version %d, with %,d rules. Energy is modelled.",
            statistics.path("policy-version").asLong(),
            statistics.path("policy-rules").asLong());
    Table rows =
        new Table(
            title,
            "switch",
            "table",
            "filter",
            "TCAM",
            "lookups",
            "misses",
            "filtered",
            "false pos.",
            "predicted",
            "energy saved",
            "in step");
    StringBuilder notes = new StringBuilder();
    note(notes, "The stored policy is unusable", statistics.path("policy-error").asText());
    List<JsonNode> devices = sortedById(statistics.path("switch"));
    for (JsonNode device : devices) {
      String name = "Switch " + device.path("id").asText();
      sortedById(device.path("table")).forEach(table -> addRow(rows, device, table));
      note(notes, name, healthOf(device));
      note(notes, name, energyOf(device));
      note(notes, name + " refused", device.path("last-refusal").asText());
    }
    String body = devices.isEmpty() ? title + "\nNo switch is connected.\n" : rows.toText();
    return (body + notes).stripTrailing();
  }

  /** A switch that is not ours has no row, so this line is all that is said of it. */
  private static String healthOf(JsonNode device) {
    // The first release does not say.
    boolean healthy = device.path("healthy").asBoolean(true);
    String health = healthy ? "healthy" : "NOT HEALTHY: it does not answer, or its flows differ";
    if (device.has("table")) {
      return healthy ? "" : health;
    }
    return String.format(
        Locale.ROOT,
        "it has reported no filter; %s; %,d punts, %,d repairs",
        health,
        device.path("punts").asLong(),
        device.path("repairs").asLong());
  }

  private static void addRow(Table rows, JsonNode device, JsonNode table) {
    long negatives = table.path("negatives").asLong();
    long falsePositives = table.path("false-positives").asLong();
    double energyWithout = table.path("energy-without-filter-pj").asDouble();
    rows.row(
        device.path("id").asText(),
        table.path("id").asText(),
        ControllerClient.printable(table.path("filter").asText()),
        table.path("tcam-occupancy").asText() + "/" + table.path("tcam-capacity").asText(),
        table.path("lookups").asLong(),
        negatives + falsePositives,
        percent((double) negatives, (double) (negatives + falsePositives)),
        percent((double) falsePositives, (double) (negatives + falsePositives)),
        percent(table.path("predicted-false-positive-rate").asDouble(), 1),
        percent(energyWithout - table.path("energy-with-filter-pj").asDouble(), energyWithout),
        device.path("filters-agree").asBoolean() && device.path("entries-agree").asBoolean());
  }

  /** Of all the switch's tables together. */
  private static String energyOf(JsonNode device) {
    Energy all =
        device
            .path("table")
            .valueStream()
            .map(
                table ->
                    new Energy(
                        table.path("costs").asText(),
                        table.path("lookups").asLong(),
                        table.path("energy-logic-pj").asDouble(),
                        table.path("energy-memory-pj").asDouble(),
                        table.path("energy-tcam-pj").asDouble(),
                        table.path("energy-updates-pj").asDouble(),
                        table.path("energy-without-filter-pj").asDouble()))
            .reduce(Energy.NONE, Energy::plus);
    if (all.lookups() == 0 || all.prices().isEmpty()) {
      return "";
    }
    StringJoiner parts = new StringJoiner(", ");
    all.parts().forEach((part, sum) -> parts.add(part + " " + Numbers.brief(all.perLookup(sum))));
    // Each part comes rounded, so their sum may pass the baseline where the switch's own does not.
    boolean loses = all.total() > all.baseline() + 2.0 * device.path("table").size();
    return "pJ per lookup (prices: %s): %s; %s with no filter.%s"
        .formatted(
            all.prices(),
            parts,
            Numbers.brief(all.perLookup(all.baseline())),
            loses ? " Its filter costs more than it saves." : "");
  }

  private static List<JsonNode> sortedById(JsonNode list) {
    return list.valueStream()
        .sorted(Comparator.comparing(item -> new BigInteger(item.path("id").asText())))
        .toList();
  }

  private static void note(StringBuilder notes, String subject, String text) {
    if (!text.isEmpty()) {
      notes.append(subject).append(": ").append(ControllerClient.printable(text)).append('\n');
    }
  }

  private static String percent(double part, double whole) {
    return whole == 0 ? "-" : String.format(Locale.ROOT, "%.1f%%", 100 * part / whole);
  }
}
