package io.bloomgate.controller.shell;

import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** {@code bloomgate:trace}. */
@Service
@Command(
    scope = ConsoleCommand.SCOPE,
    name = "trace",
    description = "Explains a packet's way through a switch, and counts nothing.")
public final class TraceCommand extends ConsoleCommand {
  @Argument(name = "switch", required = true, description = "The switch's id.")
  @Completion(SwitchCompleter.class)
  String switchId;

  @Argument(
      index = 1,
      name = "packet",
      required = true,
      description = "For example in_port=1,tcp,ipv4_dst=10.0.0.2,tcp_dst=80")
  String packet;

  @Override
  void print() {
    application
        .trace(switchId, packet)
        .stages()
        .forEach(stage -> System.out.println(printable(stage)));
  }
}
