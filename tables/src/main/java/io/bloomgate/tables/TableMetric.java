package io.bloomgate.tables;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * A figure of a table for Prometheus, declared once so that switch and controller export it alike.
 *
 * @param name what follows {@link #PREFIX}; a counter's lacks its {@code _total}
 * @param help one sentence
 * @param isCounter false for a gauge
 * @param labels those that it has besides the switch and the table
 * @param value reads it
 */
public record TableMetric(
    String name,
    String help,
    boolean isCounter,
    Function<TableReport, Map<String, String>> labels,
    ToDoubleFunction<TableReport> value) {
  public static final String PREFIX = "bloomgate_switch_";

  private static final double JOULES_PER_PICOJOULE = 1e-12;

  /** Those that share a name stand together. */
  public static final List<TableMetric> ALL =
      List.of(
          lookups("hit", table -> table.counts().hits()),
          lookups("negative", table -> table.counts().negatives()),
          lookups("false_positive", table -> table.counts().falsePositives()),
          counter(
              "audited_negatives",
              "Negatives checked against the TCAM.",
              table -> table.counts().auditedNegatives()),
          counter(
              "false_negatives",
              "Checked negatives that were false.",
              table -> table.counts().falseNegatives()),
          counter(
              "filter_words_read",
              "Filter words read by lookups.",
              table -> table.counts().wordsRead()),
          counter(
              "filter_rotations",
              "Segments replaced, or rebuilds.",
              table -> table.filter().rotations()),
          counter(
              "energy_joules",
              "Modelled energy of the lookups.",
              table -> table.energy().withFilter(table.counts()) * JOULES_PER_PICOJOULE),
          counter(
              "unfiltered_energy_joules",
              "Modelled energy of the lookups with no filter.",
              table -> table.energy().withoutFilter(table.counts()) * JOULES_PER_PICOJOULE),
          new TableMetric(
              "filter_size_bytes",
              "The filter's memory on the chip.",
              false,
              table ->
                  Map.of(
                      "filter", table.settings().filter().name(),
                      "engine", table.settings().engine()),
              table -> table.filter().bits() / (double) Byte.SIZE),
          gauge(
              "filter_fill_ratio",
              "The share of the filter's cells in use.",
              table -> table.filter().fill()),
          gauge(
              "filter_predicted_false_positive_ratio",
              "What the filter's own model expects.",
              table -> table.filter().predictedFalsePositiveRate()),
          gauge(
              "filter_saturated",
              "Whether the filter holds more than it was sized for.",
              table -> table.filter().saturated() ? 1 : 0),
          gauge("tcam_entries", "Entries in the TCAM.", TableReport::occupancy),
          gauge("tcam_capacity_entries", "Entries that the TCAM can hold.", TableReport::capacity));

  private static TableMetric lookups(String result, ToDoubleFunction<TableReport> value) {
    String help = "Lookups since the table's settings last changed, by result.";
    return new TableMetric("lookups", help, true, table -> Map.of("result", result), value);
  }

  private static TableMetric counter(
      String name, String help, ToDoubleFunction<TableReport> value) {
    return new TableMetric(name, help, true, table -> Map.of(), value);
  }

  private static TableMetric gauge(String name, String help, ToDoubleFunction<TableReport> value) {
    return new TableMetric(name, help, false, table -> Map.of(), value);
  }
}
