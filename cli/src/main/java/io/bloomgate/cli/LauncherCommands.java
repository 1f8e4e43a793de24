package io.bloomgate.cli;

import io.bloomgate.rules.InputException;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The commands that the launcher runs itself, listed for help, suggestions and completion. */
final class LauncherCommands {
  private static final Map<String, String> DESCRIPTIONS =
      new TreeMap<>(
          Map.of(
              "demo", "Runs the whole system in Mininet, with the filters side by side.",
              "controller", "Runs OpenDaylight with Bloomgate.",
              "certificates", "Makes the certificates for OpenFlow over mutual TLS.",
              "doctor", "Checks what this machine can run.",
              "test", "Runs the linters and the tests.",
              "conformance", "Runs the OpenFlow 1.3 conformance suite.",
              "chaos", "Breaks and overloads a running network.",
              "package", "Makes the archive, the kar, the Debian package and the library."));

  private LauncherCommands() {}

  static void addTo(CommandLine commandLine) {
    DESCRIPTIONS.forEach(
        (name, description) -> {
          Callable<Integer> refusal =
              () -> {
                throw new InputException("run '" + name + "' with the bloomgate launcher");
              };
          CommandSpec spec = CommandSpec.wrapWithoutInspection(refusal).name(name);
          spec.usageMessage().description(description);
          commandLine.addSubcommand(name, new CommandLine(spec));
        });
  }
}
