package io.bloomgate.tables;

import static io.bloomgate.tables.Statistic.Kind.BITS;
import static io.bloomgate.tables.Statistic.Kind.COUNTER;
import static io.bloomgate.tables.Statistic.Kind.GAUGE;
import static io.bloomgate.tables.Statistic.Kind.PICOJOULES;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Every number that is shown of a table: each {@link LookupCounter}, and those listed here. */
public final class TableStatistics {
  /** Starts the name of each metric, whether the switch serves it or the controller. */
  public static final String PREFIX = "bloomgate_switch_";

  private static final List<Statistic<TableReport>> OTHERS =
      List.of(
          leaf("lookups", table -> table.counts().lookups()),
          leaf("false-positive-rate", table -> table.counts().falsePositiveRate()),
          leaf("shadow-bytes", table -> table.filter().shadowBytes()),
          leaf("widened-rules", table -> table.filter().widenedRules()),
          new Statistic<>(
              "rotations",
              "filter_rotations",
              COUNTER,
              "Segments replaced, or rebuilds.",
              table -> table.filter().rotations()),
          new Statistic<>(
              "energy-with-filter-pj",
              "energy_joules",
              PICOJOULES,
              "Modelled energy of the lookups and updates.",
              table -> table.energy().total()),
          new Statistic<>(
              "energy-without-filter-pj",
              "unfiltered_energy_joules",
              PICOJOULES,
              "The same in an unbanked TCAM with no filter.",
              table -> table.energy().baseline()),
          energyPart("logic"),
          energyPart("memory"),
          energyPart("tcam"),
          energyPart("updates"),
          new Statistic<>(
              "costs-more-than-it-saves",
              "filter_costs_more_than_it_saves",
              GAUGE,
              "Whether the table has spent more than it would have with no filter.",
              table -> table.energy().costsMoreThanItSaves() ? 1 : 0,
              table -> Map.of("costs", table.energy().prices())),
          new Statistic<>(
              "tcam-rows",
              "tcam_rows",
              GAUGE,
              "TCAM rows that the entries take, spare ones included.",
              TableReport::tcamRows),
          new Statistic<>(
              "bits",
              "filter_size_bytes",
              BITS,
              "The filter's memory on the chip.",
              table -> table.filter().bits(),
              table ->
                  Map.of(
                      "filter",
                      table.settings().filter().name(),
                      "engine",
                      table.settings().engine())),
          new Statistic<>(
              "fill",
              "filter_fill_ratio",
              GAUGE,
              "The share of the filter's cells in use.",
              table -> table.filter().fill()),
          new Statistic<>(
              "predicted-false-positive-rate",
              "filter_predicted_false_positive_ratio",
              GAUGE,
              "What the filter's own model expects.",
              table -> table.filter().predictedFalsePositiveRate()),
          new Statistic<>(
              "saturated",
              "filter_saturated",
              GAUGE,
              "Whether the filter holds more than it was sized for.",
              table -> table.filter().saturated() ? 1 : 0),
          new Statistic<>(
              "tcam-occupancy",
              "tcam_entries",
              GAUGE,
              "Entries in the TCAM.",
              TableReport::occupancy),
          new Statistic<>(
              "tcam-capacity",
              "tcam_capacity_entries",
              GAUGE,
              "Entries that the TCAM can hold.",
              TableReport::capacity));

  public static final List<Statistic<TableReport>> ALL =
      Stream.concat(LookupCounter.ALL.stream().map(TableStatistics::of), OTHERS.stream()).toList();

  private TableStatistics() {}

  private static Statistic<TableReport> of(LookupCounter counter) {
    return new Statistic<>(
        counter.leaf(),
        counter.metric,
        COUNTER,
        counter.help,
        table -> table.counts().get(counter),
        table -> counter.result.isEmpty() ? Map.of() : Map.of("result", counter.result));
  }

  private static Statistic<TableReport> energyPart(String part) {
    return new Statistic<>(
        "energy-" + part + "-pj",
        "energy_part_joules",
        PICOJOULES,
        "Modelled energy, by where it is spent.",
        table -> table.energy().parts().get(part),
        table -> Map.of("part", part));
  }

  private static Statistic<TableReport> leaf(String name, Function<TableReport, Number> value) {
    return new Statistic<>(name, "", GAUGE, "", value);
  }
}
