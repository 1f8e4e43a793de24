package io.bloomgate.cli.common;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;

/** Writes many short lines in large pieces, and notices when they can no longer be written. */
public final class LineWriter implements AutoCloseable {
  /** Ends a command whose reader, such as head, has had enough. That is no failure. */
  public static final class ReaderLeft extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private static final int PIECE = 1 << 16;

  private final PrintWriter out;
  private final StringBuilder pending = new StringBuilder();
  private boolean started;
  private boolean open = true;

  public LineWriter(PrintWriter out) {
    this.out = out;
  }

  /** Ends the line before, and gives the buffer to append the next to. */
  public StringBuilder next() {
    pending.append(started ? "\n" : "");
    started = true;
    if (pending.length() >= PIECE) {
      flush();
    }
    return pending;
  }

  /** As {@link #next}, for a caller that cannot ask {@link #isOpen} as it goes. */
  public StringBuilder nextOrFail() {
    if (!open) {
      throw StandardStreams.outputIsPipe() ? new ReaderLeft() : new UncheckedIOException(closed());
    }
    return next();
  }

  private static IOException closed() {
    return new IOException("standard output was closed, or its disk is full");
  }

  /** False once the reader has gone or the disk is full. */
  public boolean isOpen() {
    return open;
  }

  private void flush() {
    out.append(pending);
    pending.setLength(0);
    // System.out swallows its own errors, so the writer around it never sees them.
    open = !out.checkError() && !System.out.checkError();
  }

  @Override
  public void close() throws IOException {
    pending.append(started ? "\n" : "");
    flush();
    // A reader such as head that has had enough is no failure.
    if (!open && !StandardStreams.outputIsPipe()) {
      throw closed();
    }
  }
}
