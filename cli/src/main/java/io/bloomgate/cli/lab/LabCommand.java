package io.bloomgate.cli.lab;

import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.rules.InputException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What the lab's commands share: their two streams, and checks of numbers. */
abstract class LabCommand implements Subcommand {
  @Spec private CommandSpec spec;

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  final void warn(String message) {
    StandardStreams.warnings(spec).accept(message);
  }

  /** A file that was not given is null. */
  static void checkOneStandardInput(Path... files) {
    if (Arrays.stream(files).filter(Path.of("-")::equals).count() > 1) {
      throw new InputException("two files cannot both come from standard input");
    }
  }

  /** Refuses a value outside a range, and NaN. */
  static void checkRange(String option, Number value, long least, long most) {
    if (!(value.doubleValue() >= least && value.doubleValue() <= most)) {
      throw new InputException(option + " takes " + least + " to " + most + ", not " + value);
    }
  }
}
