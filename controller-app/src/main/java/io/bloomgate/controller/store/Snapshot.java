package io.bloomgate.controller.store;

import io.bloomgate.core.sync.SwitchStatus;
import java.util.List;

/**
 * The controller's state at one moment.
 *
 * @param node where this node of a cluster serves REST; empty for a lone controller
 * @param policyVersion counts the policy's changes since the controller, or the whole cluster,
 *     started
 * @param policyRules the rules of that version
 * @param policyError why the stored policy cannot be used; empty if it can
 * @param diskError why nothing can be stored; empty if the disk has room
 * @param switches those that this node serves
 */
public record Snapshot(
    String node,
    long policyVersion,
    int policyRules,
    String policyError,
    String diskError,
    List<Snapshot.Switch> switches) {

  /** A switch's status, and the packets that were dropped before the controller saw them. */
  public record Switch(SwitchStatus status, long droppedPunts) {
    public Switch atVersion(long policyVersion) {
      return new Switch(status.withPolicyVersion(policyVersion), droppedPunts);
    }
  }

  Snapshot withoutSwitches() {
    return new Snapshot(node, policyVersion, policyRules, policyError, diskError, List.of());
  }
}
