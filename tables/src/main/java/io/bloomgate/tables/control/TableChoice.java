package io.bloomgate.tables.control;

import java.util.Optional;
import java.util.OptionalLong;

/**
 * What an operator asks of a switch's table. Where it is silent, the switch's own setting stays.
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
}
