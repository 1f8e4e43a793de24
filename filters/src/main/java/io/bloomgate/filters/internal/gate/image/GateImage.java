package io.bloomgate.filters.internal.gate.image;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import java.util.List;

/** All that a probe reads: a program, and the memory that it is run over. */
public interface GateImage {
  /** Passes every key, unread. */
  GateImage OPEN =
      new GateImage() {
        @Override
        public int probe(long[] key, Operations counted) {
          return Probe.of(true, 0);
        }

        @Override
        public long digest() {
          return 0;
        }

        @Override
        public List<FilterImage.Memory> memories() {
          return List.of();
        }
      };

  /** Counts into {@code counted} unless that is null. */
  int probe(long[] key, Operations counted);

  default void probeAll(long[][] keys, int count, int[] probes) {
    for (int i = 0; i < count; i++) {
      probes[i] = probe(keys[i], null);
    }
  }

  default List<long[]> memoryArrays() {
    return List.of();
  }

  long digest();

  /** What a chip holds besides the plan. */
  List<FilterImage.Memory> memories();
}
