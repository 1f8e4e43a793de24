package io.bloomgate.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** The public data sets that some tests read, from the folder named by BLOOMGATE_DATA. */
public final class SharedData {
  private SharedData() {}

  /** A file or folder of the data. Without it the test is skipped, or fails where CI is set. */
  public static Path path(String relative) {
    String folder = System.getenv().getOrDefault("BLOOMGATE_DATA", "");
    Path path = Path.of(folder, relative);
    if (!folder.isEmpty() && Files.exists(path)) {
      return path;
    }
    String reason = "this test needs " + relative + " in the folder named by BLOOMGATE_DATA";
    if (System.getenv("CI") != null) {
      throw new AssertionError(reason);
    }
    System.err.println("SKIPPED: " + reason);
    return Assumptions.abort(reason);
  }
}
