package io.bloomgate.cli.lab;

import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.lab.report.Numbers;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.function.LongToDoubleFunction;

/** Passes traffic on, and keeps a line on the terminal that says how much has gone by. */
final class Progress implements Traffic, AutoCloseable {
  private static final long NANOS_BETWEEN_LINES = 500_000_000;
  private static final int PACKETS_BETWEEN_LOOKS = 1 << 12;
  private static final String ERASE_LINE = "\r\033[K";

  private final Traffic traffic;
  private final LongToDoubleFunction shareDone;
  private final PrintWriter err;
  private final boolean wanted = StandardStreams.errorIsTerminal();
  private long due = System.nanoTime() + 2 * NANOS_BETWEEN_LINES;
  private long packets;
  private boolean shown;

  /** The function turns a count of packets into the share done, or NaN if that is unknown. */
  Progress(Traffic traffic, LongToDoubleFunction shareDone, PrintWriter err) {
    this.traffic = traffic;
    this.shareDone = shareDone;
    this.err = err;
  }

  @Override
  public boolean next(long[] key) throws IOException {
    if (wanted && ++packets % PACKETS_BETWEEN_LOOKS == 0 && System.nanoTime() - due > 0) {
      double share = shareDone.applyAsDouble(packets);
      String done = Double.isNaN(share) ? "" : ", " + Math.round(100 * share) + "%";
      // The cursor goes back to the start, so that a warning overwrites the line.
      err.print(ERASE_LINE + Numbers.count(packets) + " packets" + done + "\r");
      err.flush();
      shown = true;
      due = System.nanoTime() + NANOS_BETWEEN_LINES;
    }
    boolean more = traffic.next(key);
    if (!more) {
      close();
    }
    return more;
  }

  @Override
  public void close() {
    if (shown) {
      shown = false;
      err.print(ERASE_LINE);
      err.flush();
    }
  }
}
