package io.bloomgate.core.sync;

import io.bloomgate.tables.TableReport;
import java.util.List;

/**
 * What the controller knows of a connected switch.
 *
 * @param switchId the datapath id
 * @param tables the switch's latest reports; none from a switch that lacks the extension
 * @param filtersAgree whether the controller's copy of the filter had the switch's digest then
 * @param entriesAgree likewise for the entries
 * @param policyVersion the latest policy version that the switch has confirmed to be in force
 * @param punts packets that it sent to the controller, link probes apart
 * @param installs entries added
 * @param evictions entries deleted to make room
 * @param repairs times that its table was rebuilt because a digest differed
 * @param refusals entries that it refused
 * @param lastRefusal the last of them, with its rule and the cause; empty if none
 * @param edgePorts ports that lead to hosts
 * @param links ports that lead to other switches
 */
public record SwitchStatus(
    long switchId,
    List<TableReport> tables,
    boolean filtersAgree,
    boolean entriesAgree,
    long policyVersion,
    long punts,
    long installs,
    long evictions,
    long repairs,
    long refusals,
    String lastRefusal,
    List<Integer> edgePorts,
    List<Link> links) {

  /** A port of this switch, and the port at the other end of its cable. */
  public record Link(int port, long peerSwitchId, int peerPort) {}
}
