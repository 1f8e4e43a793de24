package io.bloomgate.controller.store;

import io.bloomgate.core.sync.SwitchCounter;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.Energy;
import java.util.List;
import java.util.Map;

/** One switch with one table, whose numbers all differ. */
public final class SampleSnapshot {
  private SampleSnapshot() {}

  public static Snapshot with(long hits) {
    TableReport table =
        new TableReport(
            0,
            2_000,
            17,
            TableSettings.tcamBehind(new FilterSettings("gate", 32_000, 2_000, 7)),
            new FilterStatistics(32_000, 2, 3, 4, 0.5, 6, 0.07, true),
            new LookupCounts(hits, 30, 10, 1, 12, 130, 14),
            Map.of("probes", 15L),
            -16,
            -17,
            1,
            17,
            new Energy("paper", hits + 40, 1, 2, 3, 4, 23_400),
            Banking.DEFAULT);
    SwitchStatus status =
        new SwitchStatus(
            1,
            List.of(table),
            true,
            false,
            false,
            20,
            2_000,
            Map.of(SwitchCounter.EVICTIONS, 23L),
            "",
            List.of(),
            List.of());
    return new Snapshot("", 20, 5, "", "", List.of(new Snapshot.Switch(status, 26)));
  }
}
