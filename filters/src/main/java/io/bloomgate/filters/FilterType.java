package io.bloomgate.filters;

import java.util.function.BiFunction;

/**
 * A kind of filter.
 *
 * @param name what users call it
 * @param summary one line for help texts
 * @param hazard how it can stop a key that matches a rule; empty if it cannot
 * @param factory makes an empty one
 */
public record FilterType(
    String name,
    String summary,
    String hazard,
    BiFunction<FilterSettings, KeyLayout, Filter> factory) {

  /** Whether it never gives a false negative, and so may run in a switch. */
  public boolean isSafe() {
    return hazard.isEmpty();
  }
}
