package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/** An approximate set of 64-bit elements, in segment form. */
public interface ElementSet {
  /** Adds an element, and tells how many memory words that wrote to. */
  int insert(long element);

  /** Takes out an element that was inserted, if the set can, and tells the words written. */
  default int delete(long element) {
    return 0;
  }

  /** Looks an element up; {@link io.bloomgate.filters.Probe} reads the result. */
  int query(long element);

  /** The buffers that a query may read. */
  List<Segments> buffers();

  /** All of its memory, buffers that no query reads included. */
  default long bits() {
    return buffers().stream().mapToLong(Segments::bits).sum();
  }

  /** The size of the memory that holds one segment. */
  default long segmentBits() {
    return buffers().getFirst().segmentBits();
  }

  /** How often it has dropped old elements. */
  default long updates() {
    return 0;
  }

  /** The chance that an element which was never inserted is found. */
  default double predictedRate() {
    return 1
        - buffers().stream().mapToDouble(b -> 1 - b.predictedRate()).reduce(1, (a, b) -> a * b);
  }
}
