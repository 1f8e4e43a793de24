package io.bloomgate.filters.internal;

import java.util.List;

/** A filter in whose memory a drill may flip a bit, as a hardware fault would. */
public interface FaultTarget {
  /** The very arrays that probes read. */
  List<long[]> memoryArrays();
}
