package io.bloomgate.lab.replay;

import io.bloomgate.tables.EnergyModel;

/**
 * A user's energy constants.
 *
 * @param costs of a search and of a word
 * @param scaled whether those hold for the paper's sizes, rather than for the table at hand
 */
public record EnergySettings(EnergyModel costs, boolean scaled) {
  public static final EnergySettings PAPER = new EnergySettings(EnergyModel.PAPER, true);

  EnergyModel of(Tcam tcam, long filterBits) {
    return scaled ? costs.scaledTo(tcam.capacity(), filterBits) : costs;
  }
}
