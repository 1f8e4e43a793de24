package io.bloomgate.core.sync;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.tables.TableSettings;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What an operator asks of a switch's filter and engine. Where it is silent, the switch's own
 * setting stays.
 *
 * @param filter the filter's name
 * @param bits the filter's budget
 * @param seed the filter's seed
 * @param engine the engine's name
 */
public record TableChoice(
    Optional<String> filter, OptionalLong bits, OptionalLong seed, Optional<String> engine) {
  public static final TableChoice NONE =
      new TableChoice(
          Optional.empty(), OptionalLong.empty(), OptionalLong.empty(), Optional.empty());

  /** The switch's settings with this choice laid over them. */
  TableSettings applyTo(TableSettings current) {
    FilterSettings own = current.filter();
    return new TableSettings(
        new FilterSettings(
            filter.orElse(own.name()),
            bits.orElse(own.bits()),
            own.capacity(),
            seed.orElse(own.seed())),
        engine.orElse(current.engine()));
  }
}
