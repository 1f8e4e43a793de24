package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.table.Group;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.rules.Field;

/** Chooses the one bucket of a select or fast-failover group. One thread uses an instance. */
final class Buckets {
  static final int NONE = -1;

  /** Bounds the work on a web of groups that watch each other. */
  private static final int MAX_WATCHED_BUCKETS = 4096;

  /** What makes a flow: its packets stay on one bucket, whatever their DSCP or TTL. */
  private static final Field[] HASHED = {
    Field.ETH_DST,
    Field.ETH_SRC,
    Field.ETH_TYPE,
    Field.VLAN_VID,
    Field.IP_PROTO,
    Field.IPV4_SRC,
    Field.IPV4_DST,
    Field.IPV6_SRC,
    Field.IPV6_DST,
    Field.L4_SRC,
    Field.L4_DST,
    Field.MPLS_LABEL
  };

  private final SwitchPorts ports;
  private int watchesLeft;

  Buckets(SwitchPorts ports) {
    this.ports = ports;
  }

  int firstLive(Group.Bucket[] buckets) {
    watchesLeft = MAX_WATCHED_BUCKETS;
    return firstLive(buckets, 0);
  }

  private int firstLive(Group.Bucket[] buckets, int depth) {
    for (int i = 0; i < buckets.length && watchesLeft-- > 0; i++) {
      if (isLive(buckets[i], depth)) {
        return i;
      }
    }
    return NONE;
  }

  /** A bucket that watches both a port and a group lives while either does. */
  private boolean isLive(Group.Bucket bucket, int depth) {
    if (bucket.watchGroup() == null) {
      return hasLivePort(bucket);
    }
    return (bucket.watchPort() != 0 && hasLivePort(bucket))
        || isLive(bucket.watchGroup(), depth + 1);
  }

  private boolean isLive(Group group, int depth) {
    return depth < Pipeline.MAX_DEPTH && firstLive(group.contents().buckets(), depth) != NONE;
  }

  private boolean hasLivePort(Group.Bucket bucket) {
    if (bucket.watchPort() == 0) {
      return true;
    }
    SwitchPort port = ports.get(bucket.watchPort());
    return port != null && port.isLive();
  }

  /** By weight. When a bucket dies only its own flows move. */
  int select(Group.Bucket[] buckets, int groupId, long[] key) {
    long hash = groupId;
    for (Field field : HASHED) {
      hash = Hashing.combine(Hashing.combine(hash, field.getHigh(key)), field.get(key));
    }
    int chosen = pick(buckets, (int) hash, false);
    boolean usable = chosen == NONE || hasLivePort(buckets[chosen]);
    return usable ? chosen : pick(buckets, (int) (hash >>> 32), true);
  }

  private int pick(Group.Bucket[] buckets, int hash, boolean liveOnly) {
    long total = 0;
    for (Group.Bucket bucket : buckets) {
      total += liveOnly && !hasLivePort(bucket) ? 0 : bucket.weight();
    }
    long point = (Integer.toUnsignedLong(hash) * total) >>> 32;
    for (int i = 0; i < buckets.length; i++) {
      point -= liveOnly && !hasLivePort(buckets[i]) ? 0 : buckets[i].weight();
      if (point < 0) {
        return i;
      }
    }
    return NONE;
  }
}
