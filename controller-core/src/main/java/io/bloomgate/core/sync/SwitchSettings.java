package io.bloomgate.core.sync;

import java.util.OptionalInt;

/**
 * How an operator wants a switch served.
 *
 * @param managed whether to touch it at all
 * @param externalDelivery whether the tables behind the policy are another application's
 * @param capacity the entries that table 0 may hold; empty for as many as the switch has room for
 * @param table its filter and engine
 */
public record SwitchSettings(
    boolean managed, boolean externalDelivery, OptionalInt capacity, TableChoice table) {
  public static final SwitchSettings DEFAULT =
      new SwitchSettings(true, false, OptionalInt.empty(), TableChoice.NONE);

  public SwitchSettings withTable(TableChoice choice) {
    return new SwitchSettings(managed, externalDelivery, capacity, choice);
  }
}
