package io.bloomgate.lab.replay;

import java.io.IOException;

/** Packets, one at a time and once only. */
@FunctionalInterface
public interface Traffic {
  /** Fills in the next packet's key, or returns false after the last. */
  boolean next(long[] key) throws IOException;
}
