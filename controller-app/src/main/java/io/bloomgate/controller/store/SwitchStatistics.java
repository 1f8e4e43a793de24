package io.bloomgate.controller.store;

import static io.bloomgate.tables.Statistic.Kind.COUNTER;
import static io.bloomgate.tables.Statistic.Kind.GAUGE;

import io.bloomgate.core.sync.SwitchCounter;
import io.bloomgate.tables.Statistic;
import java.util.List;
import java.util.stream.Stream;

/** Every number that is shown of a switch: each {@link SwitchCounter}, and those listed here. */
public final class SwitchStatistics {
  private static final List<Statistic<Snapshot.Switch>> OTHERS =
      List.of(
          new Statistic<>(
              "dropped-punts",
              "dropped_punts",
              COUNTER,
              "Packets for which there was no room.",
              Snapshot.Switch::droppedPunts),
          // A switch that has confirmed no version yet is at 0.
          new Statistic<>(
              "policy-version",
              "confirmed_policy_version",
              GAUGE,
              "The version in force.",
              served -> Math.max(0, served.status().policyVersion())),
          new Statistic<>(
              "healthy",
              "healthy",
              GAUGE,
              "Whether it answers, and holds what it should.",
              served -> served.status().healthy() ? 1 : 0),
          new Statistic<>(
              "capacity",
              "capacity_entries",
              GAUGE,
              "Entries that the policy may use.",
              served -> served.status().capacity()),
          new Statistic<>(
              "filter-bits",
              "filter_budget",
              GAUGE,
              "The bits that the policy table's filter may take.",
              served ->
                  served.status().tables().stream()
                      .findFirst()
                      .map(table -> table.settings().filter().bits())
                      .orElse(0L)),
          new Statistic<>(
              "filters-agree",
              "filters_agree",
              GAUGE,
              "Whether the filters do.",
              served -> served.status().filtersAgree() ? 1 : 0),
          new Statistic<>(
              "entries-agree",
              "entries_agree",
              GAUGE,
              "Whether the entries do.",
              served -> served.status().entriesAgree() ? 1 : 0));

  public static final List<Statistic<Snapshot.Switch>> ALL =
      Stream.concat(Stream.of(SwitchCounter.values()).map(SwitchStatistics::of), OTHERS.stream())
          .toList();

  private SwitchStatistics() {}

  private static Statistic<Snapshot.Switch> of(SwitchCounter counter) {
    String leaf = Statistic.leafOf(counter);
    return new Statistic<>(
        leaf,
        leaf.replace('-', '_').replace("picojoules", "joules"),
        leaf.endsWith("picojoules") ? Statistic.Kind.PICOJOULES : COUNTER,
        counter.help(),
        served -> served.status().count(counter));
  }
}
