package io.bloomgate.controller.shell;

import io.bloomgate.controller.Application;
import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import java.util.Locale;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.table.ShellTable;

/** {@code bloomgate:stats}. */
@Service
@Command(
    scope = ConsoleCommand.SCOPE,
    name = "stats",
    description = "Shows what became of each table's lookups.")
public final class StatsCommand extends ConsoleCommand {
  @Argument(name = "switch", description = "The one switch to show.")
  @Completion(SwitchCompleter.class)
  String switchId;

  @Override
  void print() {
    ShellTable rows =
        table(
            "No connected switch has reported a filter.",
            "switch",
            "table",
            "filter",
            "TCAM",
            "hits",
            "filtered",
            "false positives",
            "rate",
            "predicted",
            "energy");
    for (Snapshot.Switch served : application.snapshot().switches()) {
      long id = served.status().switchId();
      if (switchId == null || Application.parseSwitchId(switchId) == id) {
        served.status().tables().forEach(table -> addRow(rows, id, table));
      }
    }
    rows.print(System.out);
  }

  private static void addRow(ShellTable rows, long id, TableReport table) {
    LookupCounts counts = table.counts();
    rows.addRow()
        .addContent(
            Long.toUnsignedString(id),
            table.tableId(),
            printable(table.settings().filter().name()),
            table.occupancy() + "/" + table.capacity(),
            counts.hits(),
            counts.negatives(),
            counts.falsePositives(),
            percent(counts.falsePositiveRate()),
            percent(table.filter().predictedFalsePositiveRate()),
            table.energy().lookups() == 0 ? "-" : table.energy().verdict());
  }

  private static String percent(double share) {
    return Double.isFinite(share) ? String.format(Locale.ROOT, "%.2f%%", 100 * share) : "-";
  }
}
