package io.bloomgate.agent.control;

import io.bloomgate.agent.table.RateLimit;
import java.util.Arrays;
import java.util.function.Consumer;

/** The switch's log. Peers can cause lines, so their rate is limited. */
public final class Log {
  private final Consumer<String> lines;
  private final RateLimit limit = new RateLimit(1, 60, System.nanoTime());
  private long suppressed;

  public Log(Consumer<String> lines) {
    this.lines = lines;
  }

  public void say(String line) {
    if (!limit.admit(1, System.nanoTime())) {
      suppressed++;
      return;
    }
    String printable = line.replaceAll("\\p{Cntrl}", "?");
    lines.accept(suppressed == 0 ? printable : printable + " (after " + suppressed + " not shown)");
    suppressed = 0;
  }

  /** A fault of the switch's own, with the place to look for it. */
  public static String fault(Throwable failure) {
    return "internal fault: "
        + failure
        + " at "
        + Arrays.stream(failure.getStackTrace()).limit(4).toList();
  }

  /** The message of a failure's first cause. */
  public static String reason(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause.getMessage() == null ? cause.getClass().getSimpleName() : cause.getMessage();
  }
}
