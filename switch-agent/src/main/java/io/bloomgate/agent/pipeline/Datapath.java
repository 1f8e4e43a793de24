package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.table.Tables;
import java.util.function.LongSupplier;

/** Everything that decides a packet's fate, shared by all the threads of one switch. */
public final class Datapath {
  /** When packets go to the learning bridge without any flow saying so. */
  public enum Bridging {
    NEVER,
    /** Those that match nothing in table 0. */
    ON_MISS,
    ALWAYS
  }

  /** Of SET_CONFIG's fragment modes, the one that changes anything: all others match ports. */
  static final int DROP_FRAGMENTS = 1;

  final MacTable macTable = new MacTable();
  private final Tables tables;
  private final SwitchPorts ports;
  private final Punts punts;
  private final Drops drops = new Drops();
  private final LongSupplier clock;
  private final int auditEvery;
  private volatile Bridging bridging = Bridging.NEVER;
  private volatile int fragmentMode;

  /** A switch with no ports yet, that checks one in {@code auditEvery} negatives, or none if 0. */
  public Datapath(Tables tables, PuntLimits limits, int auditEvery, LongSupplier clock) {
    this.tables = tables;
    this.auditEvery = auditEvery;
    this.clock = clock;
    ports = new SwitchPorts(limits);
    punts = new Punts(ports);
  }

  public Tables tables() {
    return tables;
  }

  public SwitchPorts ports() {
    return ports;
  }

  public Punts punts() {
    return punts;
  }

  public Drops drops() {
    return drops;
  }

  /** Nanoseconds from an arbitrary start. */
  public long now() {
    return clock.getAsLong();
  }

  /** Takes a port away, with the punts that it still has waiting. */
  public void removePort(SwitchPort port) {
    ports.remove(port.number());
    while (port.punts.poll() != null) {
      drops.count(Drop.PUNT_PORT_REMOVED);
    }
  }

  int auditEvery() {
    return auditEvery;
  }

  Bridging bridging() {
    return bridging;
  }

  public void setBridging(Bridging bridging) {
    this.bridging = bridging;
  }

  public int fragmentMode() {
    return fragmentMode;
  }

  public void setFragmentMode(int mode) {
    fragmentMode = mode;
  }
}
