package io.bloomgate.filters.internal.tsabf;

/** A filter that can tell its memory accesses in the paper's terms. */
public interface AccessCounts {
  /** The memory words that all changes so far have set a bit or a counter in. */
  long writes();

  /** The words that one query of one buffer reads, which the paper counts as one access. */
  int wordsPerAccess();
}
