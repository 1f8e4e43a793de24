package io.bloomgate.lab.bench;

import io.bloomgate.testing.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The keys of {@code bench --json} are the suites' names and their columns' headings. */
class ReleasedBenchTest {
  private static final Pattern LITERAL = Pattern.compile("\"[^\"\n]*\"");

  @Test
  void everySuiteIsKept() throws IOException {
    Released.assertKept("bench-suites.txt", Suite.all().stream().map(Suite::name).toList());
  }

  /** The suites take minutes, so this looks for each heading in their source. */
  @Test
  void everyHeadingIsKept() throws IOException {
    Set<String> literals = new HashSet<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file :
          files.filter(path -> path.toString().matches(".*/(bench|route)/.*java")).toList()) {
        LITERAL.matcher(Files.readString(file)).results().forEach(hit -> literals.add(hit.group()));
      }
    }
    Released.assertKept("bench-columns.txt", literals);
  }
}
