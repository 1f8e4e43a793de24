package io.bloomgate.filters;

import java.util.List;

/**
 * An approximate set of ternary rules. It may pass a key that matches no rule (a false positive). A
 * {@linkplain FilterType#isSafe() safe} filter never stops a key that matches one.
 *
 * <p>A filter's state is a function of its settings and the order of adds and removes, so two
 * copies with one history have one {@link #digest}. Probes change nothing.
 *
 * <p>One thread at a time may call anything but {@link #probe}. Any number may probe meanwhile: a
 * probe allocates nothing, never waits for the writer, and passes every key that matches a rule
 * held from the probe's start to its end.
 */
public interface Filter {
  /** The {@link #designVersion} of every kind in release 0.1.0. */
  int FIRST_DESIGN = 1;

  /** Adds a rule of any shape. A rule added twice stays until it is removed twice. */
  void add(Pattern rule);

  /** Adds many rules. A filter that fits itself to its rules may do so once, and not on the way. */
  default void addAll(List<Pattern> rules) {
    rules.forEach(this::add);
  }

  /**
   * Removes a rule that was added.
   *
   * @throws IllegalArgumentException if the filter keeps its rules and this is not one of them
   */
  void remove(Pattern rule);

  /** Looks a key up. {@link Probe} reads the verdict and the cost from the result. */
  int probe(long[] key);

  /**
   * Does what {@link #probe(long[])} does, and adds to the caller's sums what a chip would do for
   * it. By default that is the words read, from a memory of the paper's 32 Kbit.
   */
  default int probe(long[] key, Operations counted) {
    int probe = probe(key);
    counted.read(1 << 15, Probe.WORD_BITS, Probe.wordsRead(probe));
    return probe;
  }

  /**
   * Looks up the first {@code count} keys, and stores for each what {@link #probe} would return. A
   * filter may overlap their memory reads. Threads may call this as they may call that.
   */
  default void probeAll(long[][] keys, int count, int[] probes) {
    for (int i = 0; i < count; i++) {
      probes[i] = probe(keys[i]);
    }
  }

  /** False only if the key matches no rule. */
  default boolean mightMatch(long[] key) {
    return Probe.passed(probe(key));
  }

  FilterStatistics statistics();

  /**
   * A copy of the sums of what all adds and removes so far would have done on the chip. Choosing
   * what to write is the work of a processor beside it, and is left out.
   */
  default Operations updates() {
    return new Operations();
  }

  /**
   * A copy of what a chip would hold.
   *
   * @throws UnsupportedOperationException if this kind is only a yardstick, and has no such form
   */
  default FilterImage image() {
    throw new UnsupportedOperationException("this kind of filter has no image");
  }

  /** How full each part of its memory is, for people to look at. */
  default List<FilterRow> picture() {
    return List.of(new FilterRow("all memory", List.of(statistics().fill())));
  }

  /** A hash of all the state that a probe reads. */
  long digest();

  /**
   * Rises when a release changes what this kind makes of the same settings and rules. Digests can
   * be compared only between filters of one kind and one version.
   */
  default int designVersion() {
    return FIRST_DESIGN;
  }
}
