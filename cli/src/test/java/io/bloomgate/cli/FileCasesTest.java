package io.bloomgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Small files of the kinds that people have. Each folder holds a command's {@code arguments}, and
 * what it must print as {@code expected}. With none, the command must refuse a line.
 */
class FileCasesTest {
  static List<Path> folders() throws IOException {
    try (Stream<Path> folders = Files.list(Path.of("src/test/resources/cases"))) {
      return folders.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("folders")
  void givesItsResult(Path folder) throws IOException {
    String[] args =
        Arrays.stream(Files.readString(folder.resolve("arguments")).strip().split(" "))
            .map(word -> word.contains(".") ? folder.resolve(word).toString() : word)
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.commandLine(args)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(args);
    if (Files.exists(folder.resolve("expected"))) {
      assertThat(exit).as(err::toString).isZero();
      assertThat(out.toString()).isEqualTo(Files.readString(folder.resolve("expected")));
    } else {
      assertThat(exit).isEqualTo(2);
      assertThat(err.toString()).containsPattern("rules.txt, line \\d+: ");
    }
  }
}
