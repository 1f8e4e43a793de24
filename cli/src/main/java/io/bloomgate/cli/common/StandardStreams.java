package io.bloomgate.cli.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;

/** Where this process's output goes. {@link System#console} cannot tell one stream from another. */
public final class StandardStreams {
  private StandardStreams() {}

  /** Where a command's warnings go. */
  public static Consumer<String> warnings(CommandSpec command) {
    return message -> command.commandLine().getErr().println("bloomgate: warning: " + message);
  }

  static boolean outputIsPipe() {
    return target(1).startsWith("pipe:");
  }

  public static boolean errorIsTerminal() {
    return isTerminal(2);
  }

  public static boolean outputIsTerminal() {
    return isTerminal(1);
  }

  private static boolean isTerminal(int descriptor) {
    return target(descriptor).matches("/dev/(pts|tty).*");
  }

  private static String target(int descriptor) {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
    } catch (IOException noProcFileSystem) {
      return "";
    }
  }
}
