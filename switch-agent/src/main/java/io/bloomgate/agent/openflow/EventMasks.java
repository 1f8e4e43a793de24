package io.bloomgate.agent.openflow;

/** The events that a connection wants: for each kind, a bit per reason. */
public record EventMasks(int packetIn, int portStatus, int flowRemoved) {
  /** Everything but packets whose TTL ran out. */
  public static final EventMasks MASTER_DEFAULT = new EventMasks(0b011, 0b111, 0b1111);

  public static final EventMasks SLAVE_DEFAULT = new EventMasks(0, 0b111, 0);
}
