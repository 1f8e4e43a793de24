package io.bloomgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bloomgate.testing.Released;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The released commands that run in Java. mininet-tests holds those that need a network. */
class ReleasedCommandsTest {
  private static final int MOST_OPERANDS = 4;

  private final Set<String> today = new HashSet<>();

  @Test
  void everyCommandAndFlagIsKept() throws IOException {
    addCommand("bloomgate", Main.commandLine().getCommandSpec());
    Released.assertKept("commands.txt", today);
  }

  @ParameterizedTest
  @CsvSource({
    "replay, replay RULES --packets 500",
    "replay, replay RULES --packets 500 --tcam 20",
    "size, size RULES --packets 2000 --fpr 0.2 --filter bloom",
    "reproduce, reproduce tsa-bf --quick"
  })
  void everyJsonKeyIsKept(String name, String line, @TempDir Path folder) throws IOException {
    Path rules = Files.writeString(folder.resolve("rules"), run("generate acl --rules 50"));
    addKeys("", new ObjectMapper().readTree(run(line.replace("RULES", "" + rules) + " --json")));
    Released.assertKept(name + "-keys.txt", today);
  }

  private void addCommand(String name, CommandSpec command) {
    Set<String> required = new HashSet<>();
    for (OptionSpec option : command.options()) {
      for (String flag : option.names()) {
        if (option.arity().min() == 0) {
          today.add(name + " " + flag);
        }
        if (option.arity().max() > 0) {
          today.add(name + " " + flag + " VALUE");
        }
      }
      if (option.required()) {
        required.add(option.longestName());
      }
    }
    today.add(name + " requires " + required.stream().sorted().toList());
    long least = command.positionalParameters().stream().mapToLong(p -> p.arity().min()).sum();
    long most = command.positionalParameters().stream().mapToLong(p -> p.arity().max()).sum();
    for (long count = least; count <= Math.min(most, MOST_OPERANDS); count++) {
      today.add(name + " takes " + count + " operands");
    }
    command
        .subcommands()
        .forEach((word, sub) -> addCommand(name + " " + word, sub.getCommandSpec()));
  }

  private void addKeys(String path, JsonNode node) {
    if (node.isArray()) {
      node.forEach(item -> addKeys(path + "[]", item));
    }
    node.forEachEntry(
        (key, value) -> {
          today.add(path + "." + key);
          addKeys(path + "." + key, value);
        });
  }

  private static String run(String line) {
    String[] args = line.split(" ");
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.commandLine(args)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(args);
    assertThat(exit).as(err.toString()).isZero();
    return out.toString();
  }
}
