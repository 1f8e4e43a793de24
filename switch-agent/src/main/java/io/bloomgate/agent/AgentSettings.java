package io.bloomgate.agent;

import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.control.TlsFiles;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.port.Forwarding;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.PriceList;
import java.util.List;

/**
 * How to run a switch.
 *
 * @param datapathId what controllers know it by
 * @param ports those with no number get the lowest that are free, in this order
 * @param control how it meets its controllers
 * @param tables the same for each table, until a controller changes one
 * @param forwarding how the ports are served
 * @param metrics where to serve metrics, or null
 */
public record AgentSettings(
    long datapathId,
    List<PortChoice> ports,
    Control control,
    Lookup tables,
    Forwarding forwarding,
    Endpoint metrics) {

  /** What happens to packets while no controller is connected. */
  public enum FailMode {
    /** The flows stay in force, and punts are dropped. */
    SECURE,
    /** The switch is a learning bridge. */
    STANDALONE
  }

  /** The control channel; {@code tls} may be null if no endpoint is secure. */
  public record Control(
      List<Endpoint> controllers,
      List<Endpoint> listeners,
      TlsFiles tls,
      FailMode failMode,
      PuntLimits punts) {}

  /**
   * The tables.
   *
   * @param capacity the entries of each TCAM
   * @param bankRows the rows of each of its banks, under {@code steer}
   * @param settings its filter and engine
   * @param auditEvery one in this many negatives, and as many named banks, is checked against the
   *     TCAM; 0 for none
   * @param allowsFaults whether a listener's client may break a filter, as a drill
   */
  public record Lookup(
      int capacity,
      int bankRows,
      TableSettings settings,
      PriceList prices,
      int auditEvery,
      boolean allowsFaults) {
    /** The largest TCAM. */
    public static final int MAX_CAPACITY = 10_000_000;

    public Lookup {
      if (capacity < 1 || capacity > MAX_CAPACITY) {
        throw new IllegalArgumentException(
            "a TCAM holds 1 to " + MAX_CAPACITY + " entries, not " + capacity);
      }
      if (auditEvery < 0) {
        throw new IllegalArgumentException("the audit checks one in N negatives, or none with 0");
      }
    }
  }
}
