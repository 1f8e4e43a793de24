package io.bloomgate.filters.lookup;

import java.util.function.Function;

/**
 * A kind of route table.
 *
 * @param name what users call it
 * @param summary one line for help texts
 * @param hazard how it can give a wrong answer; empty if it cannot
 * @param factory makes an empty one
 */
public record RouteTableType(
    String name, String summary, String hazard, Function<LookupSettings, RouteTable> factory) {

  /** Whether it is always right, and so may run in a switch. */
  public boolean isSafe() {
    return hazard.isEmpty();
  }

  public RouteTable create(LookupSettings settings) {
    return factory.apply(settings);
  }
}
