package io.bloomgate.core.sync;

import io.bloomgate.core.cache.Eviction;
import java.util.OptionalInt;

/**
 * How an operator wants a switch served.
 *
 * @param managed whether to touch it at all
 * @param externalDelivery whether the tables behind the policy are another application's
 * @param capacity the entries that table 0 may hold; empty for as many as the switch has room for
 * @param eviction which cached entry makes room
 * @param table its filter and engine
 */
public record SwitchSettings(
    boolean managed,
    boolean externalDelivery,
    OptionalInt capacity,
    Eviction eviction,
    TableChoice table) {
  public static final SwitchSettings DEFAULT =
      new SwitchSettings(true, false, OptionalInt.empty(), Eviction.FREQUENCY, TableChoice.NONE);

  public SwitchSettings withTable(TableChoice choice) {
    return new SwitchSettings(managed, externalDelivery, capacity, eviction, choice);
  }
}
