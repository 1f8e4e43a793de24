package io.bloomgate.cli.controller;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bloomgate stats}. */
@AutoService(Subcommand.class)
@Command(
    name = "stats",
    description = "Shows what each switch's filter has stopped, as a running controller has it.",
    footer = {"%nExamples:", "  bloomgate stats --watch", "  bloomgate stats --json"})
public final class StatsCommand implements Subcommand {
  private static final String CLEAR_SCREEN = "\033[H\033[2J";

  @Spec private CommandSpec spec;
  @Mixin private ControllerOptions controller;

  @Option(names = "--json", description = "Print every figure, as one object a line.")
  private boolean json;

  @Option(names = "--watch", description = "Print again every second, until stopped.")
  private boolean watch;

  @Override
  public Integer call() throws IOException, InterruptedException {
    ControllerClient client = controller.client();
    PrintWriter out = spec.commandLine().getOut();
    String before = watch && !json && StandardStreams.outputIsTerminal() ? CLEAR_SCREEN : "";
    while (true) {
      JsonNode statistics = client.statistics();
      out.println(before + (json ? statistics.toString() : StatsText.of(statistics)));
      // System.out swallows errors, and a closed pipe must end the watch.
      if (!watch || System.out.checkError()) {
        return OK;
      }
      Thread.sleep(Duration.ofSeconds(1));
    }
  }
}
