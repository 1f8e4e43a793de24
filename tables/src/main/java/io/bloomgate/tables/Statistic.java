package io.bloomgate.tables;

import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/**
 * A number that can be read from an {@code S}, declared once for REST, metrics and the console.
 *
 * @param leaf its name in the YANG model
 * @param metric its name in Prometheus, with no prefix or {@code _total}; empty if it has none
 * @param kind how Prometheus takes it
 * @param help one sentence
 * @param value reads it, in the leaf's unit; a flag is 0 or 1
 * @param labels those that it has besides the switch and the table
 */
public record Statistic<S>(
    String leaf,
    String metric,
    Kind kind,
    String help,
    Function<S, Number> value,
    Function<S, Map<String, String>> labels) {

  /** Prometheus wants base units. */
  public enum Kind {
    COUNTER,
    GAUGE,
    /** A counter of joules. */
    PICOJOULES,
    /** A gauge of bytes. */
    BITS
  }

  public Statistic(String leaf, String metric, Kind kind, String help, Function<S, Number> value) {
    this(leaf, metric, kind, help, value, source -> Map.of());
  }

  /** The leaf of a counter such as {@code FALSE_POSITIVES} is {@code false-positives}. */
  public static String leafOf(Enum<?> counter) {
    return counter.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
