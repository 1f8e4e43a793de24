package io.bloomgate.cli;

import io.bloomgate.cli.common.LineWriter;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Finds the commands, runs one, and turns a user's mistake into one line and an exit code. */
@Command(
    name = "bloomgate",
    description = "A tiny filter in front of an OpenFlow switch's TCAM.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT)
public final class Main {
  private static final String OUT_OF_MEMORY =
      "bloomgate: out of memory; give Java more, as with BLOOMGATE_JAVA_OPTS=-Xmx8g";
  private static final String[] EXAMPLES = {
    "  sudo bloomgate demo",
    "  bloomgate replay rules.txt capture.pcap",
    "  bloomgate replay --help"
  };

  private Main() {}

  public static void main(String[] args) {
    int exit;
    try {
      exit = commandLine(args).execute(args);
    } catch (OutOfMemoryError exhausted) {
      System.err.println(OUT_OF_MEMORY);
      exit = Subcommand.FAILED;
    }
    System.exit(exit);
  }

  /** The command line, ready to execute these arguments. */
  static CommandLine commandLine(String... args) {
    List<Class<? extends Subcommand>> all =
        ServiceLoader.load(Subcommand.class).stream()
            .<Class<? extends Subcommand>>map(ServiceLoader.Provider::type)
            .sorted(Comparator.comparing(Class::getSimpleName))
            .toList();
    // Reading a command's annotations is slow, so where one is named the rest are left alone.
    String wanted = args.length == 0 ? "" : args[0] + "Command";
    List<Class<? extends Subcommand>> named =
        all.stream().filter(type -> type.getSimpleName().equalsIgnoreCase(wanted)).toList();
    CommandLine commandLine = new CommandLine(new Main());
    (named.isEmpty() ? all : named).forEach(commandLine::addSubcommand);
    if (named.isEmpty()) {
      LauncherCommands.addTo(commandLine);
    }
    // Set last, so that the commands do not inherit it.
    commandLine.getCommandSpec().usageMessage().footerHeading("%nExamples:%n").footer(EXAMPLES);
    ArgumentTypes.registerWith(commandLine);
    return commandLine
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Main::reportUsage)
        .setExecutionExceptionHandler(Main::reportFailure);
  }

  /** The parser passes over a wrong first word, and would complain of what follows it. */
  private static ParameterException firstMistake(ParameterException found, String[] args) {
    CommandLine root = found.getCommandLine().getCommandSpec().root().commandLine();
    if (args.length == 0 || args[0].startsWith("-") || root.getSubcommands().containsKey(args[0])) {
      return found;
    }
    return new UnmatchedArgumentException(root, List.of(args[0]));
  }

  private static int reportUsage(ParameterException found, String[] args) {
    ParameterException mistake = firstMistake(found, args);
    CommandLine command = mistake.getCommandLine();
    command.getErr().println("bloomgate: " + mistake.getMessage());
    UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
    command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return Subcommand.BAD_INPUT;
  }

  private static int reportFailure(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof LineWriter.ReaderLeft) {
      return Subcommand.OK;
    }
    if (failure.getCause() instanceof OutOfMemoryError) {
      command.getErr().println(OUT_OF_MEMORY);
      return Subcommand.FAILED;
    }
    Exception cause = failure instanceof UncheckedIOException io ? io.getCause() : failure;
    if (!(cause instanceof InputException || cause instanceof IOException)) {
      throw failure;
    }
    command.getErr().println("bloomgate: " + cause.getMessage());
    return cause instanceof InputException ? Subcommand.BAD_INPUT : Subcommand.FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"bloomgate " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
