package io.bloomgate.agent.openflow;

import io.netty.buffer.ByteBuf;

/** A port as controllers see it. */
public record PortDescription(
    int number, long mac, String name, int config, boolean linkUp, int megabitsPerSecond) {
  // The bits of the configuration.
  public static final int DOWN = 1;
  public static final int NO_RECEIVE = 1 << 2;
  public static final int NO_FORWARD = 1 << 5;
  public static final int NO_PACKET_IN = 1 << 6;
  public static final int ALL_CONFIG = DOWN | NO_RECEIVE | NO_FORWARD | NO_PACKET_IN;

  private static final int LINK_DOWN = 1;
  private static final int LIVE = 4;

  /** The bit of its speed, taken to be full duplex. */
  public int features() {
    return switch (megabitsPerSecond) {
      case 0 -> 0;
      case 10 -> 1 << 1;
      case 100 -> 1 << 3;
      case 1_000 -> 1 << 5;
      case 10_000 -> 1 << 6;
      case 40_000 -> 1 << 7;
      case 100_000 -> 1 << 8;
      case 1_000_000 -> 1 << 9;
      default -> 1 << 10;
    };
  }

  public void write(ByteBuf out) {
    Wire.writeText(out.writeInt(number).writeZero(4).writeLong(mac << 16), name, 16);
    int live = (config & DOWN) == 0 ? LIVE : 0;
    out.writeInt(config).writeInt(linkUp ? live : LINK_DOWN).writeInt(features()).writeZero(12);
    out.writeInt((int) Math.min(0xffff_ffffL, megabitsPerSecond * 1_000L)).writeInt(0);
  }
}
