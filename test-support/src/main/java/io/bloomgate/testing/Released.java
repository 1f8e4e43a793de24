package io.bloomgate.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;

/** What release 0.1.0 offered, as recorded in the module's test resources, one promise a line. */
public final class Released {
  private static final Path FOLDER = Path.of("src/test/resources/release-0.1.0");

  private Released() {}

  public static List<String> lines(String file) throws IOException {
    List<String> lines = Files.readAllLines(FOLDER.resolve(file));
    assertFalse(lines.isEmpty(), file + " is empty");
    return lines;
  }

  /** Today's lines are left in {@code target/surface}, from where a new release takes them. */
  public static void record(String file, Collection<String> today) throws IOException {
    Path surface = Files.createDirectories(Path.of("target/surface"));
    Files.write(surface.resolve(file), new TreeSet<>(today));
  }

  public static void assertKept(String file, Collection<String> today) throws IOException {
    record(file, today);
    List<String> dropped = lines(file).stream().filter(line -> !today.contains(line)).toList();
    assertEquals(List.of(), dropped, "dropped from the release's " + file);
  }

  /** Each series of a Prometheus page, with the values of those labels that queries select by. */
  public static List<String> series(String page) {
    return page.lines()
        .filter(line -> !line.startsWith("# HELP"))
        .map(line -> line.startsWith("#") ? line : line.substring(0, line.lastIndexOf(' ')))
        .map(line -> line.replaceAll("\\b(switch|table|port|interface)=\"[^\"]*\"", "$1"))
        .toList();
  }
}
