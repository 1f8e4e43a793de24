package io.bloomgate.controller.shell;

import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.core.sync.SwitchStatus;
import java.util.stream.Collectors;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.table.ShellTable;

/** {@code bloomgate:switches}. */
@Service
@Command(scope = ConsoleCommand.SCOPE, name = "switches", description = "Lists the switches.")
public final class SwitchesCommand extends ConsoleCommand {
  @Override
  void print() {
    ShellTable rows =
        table(
            "No switch is connected.",
            "switch",
            "policy version",
            "in step",
            "punts",
            "edge ports",
            "links");
    for (Snapshot.Switch served : application.snapshot().switches()) {
      SwitchStatus status = served.status();
      rows.addRow()
          .addContent(
              Long.toUnsignedString(status.switchId()),
              status.policyVersion(),
              status.filtersAgree() && status.entriesAgree() ? "yes" : "no",
              status.punts(),
              status.edgePorts().stream()
                  .map(Integer::toUnsignedString)
                  .collect(Collectors.joining(" ")),
              status.links().stream().map(SwitchesCommand::text).collect(Collectors.joining(" ")));
    }
    rows.print(System.out);
  }

  private static String text(SwitchStatus.Link link) {
    return "%s->%s:%s"
        .formatted(
            Integer.toUnsignedString(link.port()),
            Long.toUnsignedString(link.peerSwitchId()),
            Integer.toUnsignedString(link.peerPort()));
  }
}
