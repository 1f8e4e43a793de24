package io.bloomgate.controller.shell;

import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.controller.store.SwitchStatistics;
import io.bloomgate.tables.Statistic;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableStatistics;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.table.ShellTable;

/** {@code bloomgate:counters}. */
@Service
@Command(
    scope = ConsoleCommand.SCOPE,
    name = "counters",
    description = "Shows every number of each switch and table.")
public final class CountersCommand extends ConsoleCommand {
  @Override
  void print() {
    ShellTable rows = table("No switch is connected.", "switch", "table", "name", "value");
    for (Snapshot.Switch served : application.snapshot().switches()) {
      String id = Long.toUnsignedString(served.status().switchId());
      for (Statistic<Snapshot.Switch> each : SwitchStatistics.ALL) {
        rows.addRow().addContent(id, "", each.leaf(), each.value().apply(served));
      }
      for (TableReport table : served.status().tables()) {
        for (Statistic<TableReport> each : TableStatistics.ALL) {
          rows.addRow().addContent(id, table.tableId(), each.leaf(), each.value().apply(table));
        }
      }
    }
    rows.print(System.out);
  }
}
