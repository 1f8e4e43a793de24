package io.bloomgate.tables.engine;

import io.bloomgate.filters.internal.prefix.PrefixTree;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.classify.Entry;

/** The routes that share their exact fields, in an engine of their own. It matches their keys. */
final class Scope extends Entry {
  private final Field destination;
  private final RouteTable engine;
  private final PrefixTree nesting = new PrefixTree();

  Scope(Route first, RouteTableType type, long seed) {
    super(new Flow(first.scope(), 0, 0, Instructions.DROP));
    destination = first.destination();
    engine = type.create(new LookupSettings(destination.width(), 0, seed));
  }

  /** The engine's answer for a key of this scope. */
  long search(long[] key) {
    return destination == Field.IPV4_DST
        ? engine.search(destination.get(key) << 32, 0)
        : engine.search(destination.getHigh(key), destination.get(key));
  }

  void put(Route route, int number) {
    nesting.put(route.high(), route.low(), route.length(), number);
    engine.put(route.high(), route.low(), route.length(), number);
  }

  void remove(Route route) {
    nesting.remove(route.high(), route.low(), route.length());
    engine.remove(route.high(), route.low(), route.length());
  }

  RouteTable engine() {
    return engine;
  }

  /** The same routes, for the writer to find a route's neighbours. */
  PrefixTree nesting() {
    return nesting;
  }
}
