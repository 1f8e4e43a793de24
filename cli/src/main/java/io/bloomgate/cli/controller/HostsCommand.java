package io.bloomgate.cli.controller;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.report.Table;
import java.io.IOException;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bloomgate hosts}. */
@AutoService(Subcommand.class)
@Command(
    name = "hosts",
    description = "Lists the hosts that a running controller knows, and where they are.",
    footer = {"%nExamples:", "  bloomgate hosts", "  bloomgate hosts --json"})
public final class HostsCommand implements Subcommand {
  @Spec private CommandSpec spec;
  @Mixin private ControllerOptions controller;

  @Option(names = "--json", description = "Print them as one object.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    JsonNode hosts = controller.client().hosts();
    spec.commandLine().getOut().println(json ? "{\"hosts\":" + hosts + "}" : textOf(hosts));
    return OK;
  }

  private static String textOf(JsonNode hosts) {
    if (hosts.isEmpty()) {
      return "No host is known. Each is learnt from its first packet.";
    }
    Table rows = new Table("Hosts", "switch", "port", "name", "MAC", "VLAN", "IPv4", "IPv6");
    for (JsonNode host : hosts) {
      rows.row(
          Stream.of("switch", "port", "port-name", "mac", "vlan", "ipv4", "ipv6")
              .map(key -> ControllerClient.printable(host.path(key).asText("-")))
              .toArray());
    }
    return rows.toText().stripTrailing();
  }
}
