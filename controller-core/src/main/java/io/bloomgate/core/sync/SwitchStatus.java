package io.bloomgate.core.sync;

import io.bloomgate.tables.TableReport;
import java.util.List;
import java.util.Map;

/**
 * What the controller knows of a connected switch.
 *
 * @param switchId the datapath id
 * @param tables the switch's latest reports; none from a switch that lacks the extension
 * @param filtersAgree whether the controller's copy of the filter had the switch's digest then
 * @param entriesAgree whether it held the entries that it should, when it was last asked
 * @param healthy whether it answers, and all that can be checked of it agrees
 * @param policyVersion the latest policy version that the switch has confirmed to be in force
 * @param capacity the entries that the controller lets its table 0 hold
 * @param counts what has been counted since it connected; one that is absent is 0
 * @param lastRefusal the last refusal, with its rule and the cause; empty if none
 * @param edgePorts ports that lead to hosts
 * @param links ports that lead to other switches
 */
public record SwitchStatus(
    long switchId,
    List<TableReport> tables,
    boolean filtersAgree,
    boolean entriesAgree,
    boolean healthy,
    long policyVersion,
    int capacity,
    Map<SwitchCounter, Long> counts,
    String lastRefusal,
    List<Integer> edgePorts,
    List<Link> links) {

  /** A port of this switch, and the port at the other end of its cable. */
  public record Link(int port, long peerSwitchId, int peerPort) {}

  public SwitchStatus withPolicyVersion(long version) {
    return new SwitchStatus(
        switchId,
        tables,
        filtersAgree,
        entriesAgree,
        healthy,
        version,
        capacity,
        counts,
        lastRefusal,
        edgePorts,
        links);
  }

  public long count(SwitchCounter counter) {
    return counts.getOrDefault(counter, 0L);
  }

  public long punts() {
    return count(SwitchCounter.PUNTS);
  }

  public long installs() {
    return count(SwitchCounter.INSTALLS);
  }

  public long evictions() {
    return count(SwitchCounter.EVICTIONS);
  }

  public long repairs() {
    return count(SwitchCounter.REPAIRS);
  }

  public long refusals() {
    return count(SwitchCounter.REFUSALS);
  }
}
