package io.bloomgate.controller.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Gives the policy's versions the same numbers at every node. Each node counts the changes that it
 * sees, and may have missed some. The elected one numbers the policies by their digests, and the
 * others look theirs up.
 */
final class Versions {
  private static final int REMEMBERED = 256;

  record Numbered(long version, long digest) {}

  private final NavigableMap<Long, Long> ownDigests = new TreeMap<>();

  /** Oldest first. */
  private List<Numbered> numbered = List.of();

  private long lastOwnNumbered;

  synchronized void saw(long ownVersion, long digest) {
    ownDigests.put(ownVersion, digest);
    if (ownDigests.size() > REMEMBERED) {
      ownDigests.pollFirstEntry();
    }
  }

  synchronized void told(List<Numbered> list) {
    if (!list.isEmpty() && list.getLast().version() >= latest()) {
      numbered = list;
    }
  }

  /**
   * For the elected node: numbers its latest change, and returns the list if that made it longer.
   */
  synchronized Optional<List<Numbered>> numberOwn() {
    Map.Entry<Long, Long> own = ownDigests.lastEntry();
    // A write that changes nothing gets a version too, as clients wait for one.
    if (own == null
        || (own.getKey() == lastOwnNumbered
            && !numbered.isEmpty()
            && numbered.getLast().digest() == own.getValue())) {
      return Optional.empty();
    }
    lastOwnNumbered = own.getKey();
    List<Numbered> longer =
        new ArrayList<>(
            numbered.subList(Math.max(0, numbered.size() - REMEMBERED + 1), numbered.size()));
    longer.add(new Numbered(latest() + 1, own.getValue()));
    numbered = longer;
    return Optional.of(longer);
  }

  synchronized long latest() {
    return numbered.isEmpty() ? 0 : numbered.getLast().version();
  }

  /** The latest number of the policy that one of this node's versions has; 0 if it has none yet. */
  synchronized long exactly(long ownVersion) {
    // After A, B and A again, the first A must not pass for the second: its switches have B to
    // come.
    long below = Long.MAX_VALUE;
    long found = 0;
    Long later = null;
    for (long digest : ownDigests.tailMap(ownVersion, true).descendingMap().values()) {
      if (later == null || later != digest) {
        below = found > 0 ? found : below;
        found = latestOf(digest, below);
      }
      later = digest;
    }
    return ownDigests.containsKey(ownVersion) ? found : 0;
  }

  private long latestOf(long digest, long below) {
    return numbered.reversed().stream()
        .filter(each -> each.digest() == digest && each.version() < below)
        .mapToLong(Numbered::version)
        .findFirst()
        .orElse(0);
  }

  /** The same, or that of the latest version before it that has one. */
  synchronized long atMost(long ownVersion) {
    return ownDigests.headMap(ownVersion, true).descendingKeySet().stream()
        .mapToLong(this::exactly)
        .filter(version -> version > 0)
        .findFirst()
        .orElse(0);
  }
}
