package io.bloomgate.agent.table;

import io.bloomgate.rules.openflow.ErrorCode;

/**
 * The heap that controllers may fill. Flows, groups and filters are charged a generous estimate of
 * their size, so that a request too many is refused and the switch never runs out of memory.
 */
public final class MemoryBudget {
  private final long limit;
  private long used;

  public MemoryBudget(long limit) {
    this.limit = limit;
  }

  /** Leaves the rest of the heap to garbage, to waiting punts and to a filter being rebuilt. */
  public static MemoryBudget ofHeap() {
    return new MemoryBudget(Runtime.getRuntime().maxMemory() / 2);
  }

  boolean fits(long bytes) {
    return bytes <= 0 || used + bytes <= limit;
  }

  /** Refuses with the error unless this many more bytes fit. */
  void require(long bytes, ErrorCode error) {
    if (!fits(bytes)) {
      throw error.because(
          "the switch's " + (limit >> 20) + " MiB for tables are spent; raise its -Xmx");
    }
  }

  /** Counts bytes as taken, or as given back if negative. */
  void charge(long bytes) {
    used += bytes;
  }
}
