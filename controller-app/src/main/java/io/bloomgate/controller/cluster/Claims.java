package io.bloomgate.controller.cluster;

import io.bloomgate.core.Peers;
import io.bloomgate.core.delivery.SwitchFacts;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;

/**
 * Which node serves each switch. Two claim one for a while after it has changed nodes, above all if
 * the first has died. This node's own claim then holds, and else the latest.
 */
final class Claims {
  /** {@code run} is the secret of its node, and so tells a claim from before a restart. */
  record Claim(long run, SwitchFacts facts, Map<Integer, String> portNames) {}

  private final String self;
  private final Peers threads;

  /** By switch and node, the latest last. */
  private final Map<Long, SequencedMap<String, Claim>> claims = new HashMap<>();

  private Set<String> gone = Set.of();

  /** {@code threads} is told of the claims that hold. */
  Claims(String self, Peers threads) {
    this.self = self;
    this.threads = threads;
  }

  /** Takes a node's claim, or with null its withdrawal. */
  synchronized void put(String node, long switchId, Claim claim) {
    Optional<String> before = ownerOf(switchId);
    SequencedMap<String, Claim> rivals =
        claims.computeIfAbsent(switchId, id -> new LinkedHashMap<>());
    rivals.remove(node);
    if (claim != null) {
      rivals.put(node, claim);
    }
    claims.remove(switchId, Map.of());
    if (node.equals(self) && claim != null && before.isPresent() && !before.get().equals(self)) {
      // Else its thread would fall back on the old claim when the switch leaves.
      threads.switchLeft(switchId);
    }
    if (before.filter(node::equals).isPresent()
        || ownerOf(switchId).filter(node::equals).isPresent()) {
      tell(switchId);
    }
  }

  /** The claims of these nodes no longer hold. */
  synchronized void disregard(Set<String> nodes) {
    if (!nodes.equals(gone)) {
      gone = nodes;
      claims.keySet().forEach(this::tell);
    }
  }

  synchronized Optional<String> ownerOf(long switchId) {
    SequencedMap<String, Claim> rivals =
        claims.getOrDefault(switchId, Collections.emptySortedMap());
    return rivals.containsKey(self)
        ? Optional.of(self)
        : rivals.sequencedKeySet().reversed().stream()
            .filter(node -> !gone.contains(node))
            .findFirst();
  }

  synchronized Optional<Claim> of(long switchId) {
    return ownerOf(switchId).map(node -> claims.get(switchId).get(node));
  }

  private void tell(long switchId) {
    of(switchId)
        .map(Claim::facts)
        .ifPresentOrElse(threads::switchChanged, () -> threads.switchLeft(switchId));
  }
}
