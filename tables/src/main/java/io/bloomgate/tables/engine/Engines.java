package io.bloomgate.tables.engine;

import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Classifiers;
import io.bloomgate.tables.classify.Entry;
import java.util.List;
import java.util.stream.Stream;

/** What can search a table once the filter has passed a packet, by name. */
public final class Engines {
  /** The TCAM model. */
  public static final String TCAM = "tcam";

  /** A hash table in place of the TCAM, for a table of exact matches under a few masks. */
  public static final String HASH = "hash";

  private static final List<String> NAMES =
      Stream.concat(
              Stream.of(TCAM),
              RouteTables.types().stream().filter(RouteTableType::isSafe).map(RouteTableType::name))
          .toList();

  private Engines() {}

  /** The engines that suit any table. A switch accepts {@link #HASH} too. */
  public static List<String> names() {
    return NAMES;
  }

  /**
   * Checks that a switch accepts an engine.
   *
   * @throws IllegalArgumentException if there is none of that name, or it can give wrong answers
   */
  public static void check(String name) {
    if (NAMES.contains(name) || name.equals(HASH)) {
      return;
    }
    for (RouteTableType type : RouteTables.types()) {
      if (type.name().equals(name)) {
        throw new IllegalArgumentException(
            "engine '" + name + "' is for measuring only: " + type.hazard());
      }
    }
    throw new IllegalArgumentException(
        "there is no engine '" + name + "'; choose from " + String.join(", ", NAMES));
  }

  /**
   * An empty engine, which grows with its flows.
   *
   * @throws IllegalArgumentException if there is none of that name, or it can give wrong answers
   */
  public static <E extends Entry> Classifier<E> create(String name, long seed) {
    check(name);
    return name.equals(TCAM) || name.equals(HASH)
        ? Classifiers.create()
        : new EngineClassifier<>(RouteTables.type(name), seed);
  }
}
