package io.bloomgate.agent.pipeline;

/**
 * How many packets each port may send to the controller.
 *
 * @param rate packets a second, in the long run
 * @param burst packets beyond that rate
 */
public record PuntLimits(int rate, int burst) {
  public static final PuntLimits DEFAULT = new PuntLimits(20_000, 80_000);

  public PuntLimits {
    if (rate < 1 || burst < 1) {
      throw new IllegalArgumentException("the rate and the burst of punts are at least 1");
    }
  }
}
