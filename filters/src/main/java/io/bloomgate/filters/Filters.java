package io.bloomgate.filters;

import io.bloomgate.filters.internal.OpenFilter;
import io.bloomgate.filters.internal.gate.GateFilter;
import io.bloomgate.filters.internal.rivals.Rivals;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.filters.internal.tsabf.PaperFilters;
import java.util.List;
import java.util.stream.Stream;

/** Every kind of filter, by name. */
public final class Filters {
  /** The filter with the fewest false positives for its bits. A switch runs {@code steer}. */
  public static final String DEFAULT = "gate";

  private static final List<FilterType> TYPES =
      Stream.of(
              List.of(GateFilter.TYPE, OpenFilter.TYPE),
              PaperFilters.TYPES,
              Rivals.TYPES,
              List.of(SteerFilter.TYPE))
          .flatMap(List::stream)
          .toList();

  private Filters() {}

  public static List<FilterType> types() {
    return TYPES;
  }

  /**
   * The kind with this name.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static FilterType type(String name) {
    for (FilterType type : name.contains(":") ? PaperFilters.WORD_WIDTHS : TYPES) {
      if (type.name().equals(name)) {
        return type;
      }
    }
    List<String> names =
        Stream.concat(TYPES.stream(), PaperFilters.WORD_WIDTHS.stream())
            .map(FilterType::name)
            .toList();
    throw new IllegalArgumentException(
        "there is no filter '" + name + "'; choose from " + String.join(", ", names));
  }

  /**
   * The kind with this name, if it may stand in the way of real packets.
   *
   * @throws IllegalArgumentException if there is none, or it can give false negatives
   */
  public static FilterType safeType(String name) {
    FilterType type = type(name);
    if (!type.isSafe()) {
      throw new IllegalArgumentException(
          "filter '" + name + "' is for measuring only: " + type.hazard());
    }
    return type;
  }

  /** An empty filter. */
  public static Filter create(FilterSettings settings, KeyLayout layout) {
    return type(settings.name()).factory().apply(settings, layout);
  }
}
