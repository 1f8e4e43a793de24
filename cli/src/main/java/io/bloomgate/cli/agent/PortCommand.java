package io.bloomgate.cli.agent;

import com.google.auto.service.AutoService;
import io.bloomgate.agent.PortChoice;
import io.bloomgate.agent.client.SwitchClient;
import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.PortNames;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bloomgate port}. */
@AutoService(Subcommand.class)
@Command(
    name = "port",
    description = "Adds a port to a running switch, or removes one, and prints its number.",
    footer = {
      "%nExamples:",
      "  bloomgate port add tcp:127.0.0.1:6654 eth3",
      "  bloomgate port add tcp:127.0.0.1:6654 eth4=10",
      "  bloomgate port remove tcp:127.0.0.1:6654 eth3"
    })
public final class PortCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "add|remove", description = "What to do.")
  private String verb;

  @Parameters(index = "1", paramLabel = "SWITCH", description = "Its --listen, as tcp:HOST:PORT.")
  private String target;

  @Parameters(
      index = "2",
      paramLabel = "IF[=NUMBER]",
      description = "The interface. A new port gets the lowest free number unless given one.")
  private String port;

  @Mixin private TlsOptions tls;

  @Override
  public Integer call() throws IOException {
    SwitchClient client = new SwitchClient(Endpoint.toConnect(target), tls.files());
    PortChoice choice = PortChoice.parse(port);
    int number =
        switch (verb) {
          case "add" -> client.addPort(choice.name(), choice.number());
          case "remove" -> client.removePort(choice.name());
          default -> throw new InputException("say add or remove, not '" + verb + "'");
        };
    spec.commandLine().getOut().println(PortNames.format(number));
    return OK;
  }
}
