package io.bloomgate.cli;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.Subcommand;
import java.io.PrintWriter;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code bloomgate completion}. */
@AutoService(Subcommand.class)
@Command(
    name = "completion",
    description = "Prints a script that completes commands and flags in bash and zsh.",
    footer = {"%nExample:", "  source <(bloomgate completion)"})
public final class CompletionCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    out.print(AutoComplete.bash("bloomgate", Main.commandLine()));
    out.flush();
    return OK;
  }
}
