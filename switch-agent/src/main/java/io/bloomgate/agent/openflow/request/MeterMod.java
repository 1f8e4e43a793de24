package io.bloomgate.agent.openflow.request;

import io.bloomgate.agent.openflow.Wire;
import java.util.List;

/** Adds, changes or deletes a meter. */
public record MeterMod(Edit command, int flags, int meterId, List<Band> bands)
    implements Request.Change {
  public static final int KILOBITS = 1;
  public static final int PACKETS = 2;
  public static final int BURST = 4;
  public static final int STATISTICS = 8;
  public static final int ALL_FLAGS = KILOBITS | PACKETS | BURST | STATISTICS;

  /** The highest number of a meter that flows may use. */
  public static final int MAX_ID = 0xffff0000;

  public static final int ALL_METERS = Wire.ANY;

  /**
   * What happens to traffic beyond a rate.
   *
   * @param drops whether it is dropped, or else has its DSCP drop precedence raised
   * @param rate kilobits or packets a second
   * @param burst kilobits or packets
   * @param precedence how many levels to raise it by
   */
  public record Band(boolean drops, long rate, long burst, int precedence) {
    public static final int DROP = 1;
    public static final int DSCP_REMARK = 2;
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }
}
