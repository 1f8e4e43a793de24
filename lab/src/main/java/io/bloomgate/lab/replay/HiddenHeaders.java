package io.bloomgate.lab.replay;

import io.bloomgate.rules.packet.Fragments;
import java.io.IOException;
import java.util.function.Consumer;

/** Counts the fragments that a switch drops before any lookup, and tells of them at the end. */
public final class HiddenHeaders implements AutoCloseable {
  private final Consumer<String> warnings;
  private long dropped;

  public HiddenHeaders(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  public boolean drops(long[] key) {
    boolean hides = Fragments.hidesHeaders(key);
    dropped += hides ? 1 : 0;
    return hides;
  }

  /** Fills in the next packet that reaches a table, or returns false after the last. */
  public boolean next(Traffic traffic, long[] key) throws IOException {
    while (traffic.next(key)) {
      if (!drops(key)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void close() {
    if (dropped > 0) {
      warnings.accept(
          "fragments that hide part of their headers meet no rule, and are dropped: " + dropped);
    }
  }
}
