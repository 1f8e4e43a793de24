package io.bloomgate.lab.generate;

/**
 * One change to a routing table.
 *
 * @param route the prefix, with its new next hop if it is announced
 * @param withdrawn whether the prefix leaves the table
 */
public record Update(Route route, boolean withdrawn) {
  /** The line of an update file. */
  public String line() {
    return withdrawn ? "W " + route.prefix() : "A " + route.prefix() + " " + route.nextHopAddress();
  }
}
