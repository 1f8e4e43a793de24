package io.bloomgate.agent.openflow.request;

import io.bloomgate.rules.Action;
import java.util.List;

/** Adds, changes or deletes a group. */
public record GroupMod(Edit command, Type type, int groupId, Encoded<List<Bucket>> buckets)
    implements Request.Change {
  /** The highest number of a group. */
  public static final int MAX_ID = 0xffffff00;

  public static final int ALL_GROUPS = 0xfffffffc;

  /** Which buckets a packet goes to, in the order of the numbers on the wire. */
  public enum Type {
    ALL,
    SELECT,
    INDIRECT,
    FAST_FAILOVER
  }

  /** A set of actions, and the port and group whose liveness is its own. */
  public record Bucket(int weight, int watchPort, int watchGroup, List<Action> actions) {}
}
