package io.bloomgate.controller.cluster;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What the nodes say of themselves each second. It decides nothing that safety rests on: which node
 * serves a switch is OpenFlowPlugin's to say.
 *
 * <p>Time is counted in this node's own beats as they come back from the datastore. So while that
 * stalls, nobody is taken for dead.
 */
final class Members {
  private static final int MISSED_UNTIL_UNSTEADY = 3;
  private static final int HEARD_UNTIL_STEADY = 3;
  private static final int MISSED_UNTIL_GONE = 20;

  /** The golden ratio, whose multiples spread consecutive ids evenly. */
  private static final long SPREAD = 0x9e37_79b9_7f4a_7c15L;

  /** {@code secret} signs the node's link probes. */
  record Beat(long count, long secret, boolean hasRoom) {}

  private static final class Member {
    Beat beat;
    int heard;
    int missed;
  }

  private final String self;
  private final SortedMap<String, Member> members = new TreeMap<>();
  private final Map<String, Set<Long>> connected = new HashMap<>();

  Members(String self) {
    this.self = self;
  }

  synchronized void heard(String node, Beat beat) {
    Member member = members.computeIfAbsent(node, name -> new Member());
    boolean goesOn =
        member.beat != null
            && member.beat.secret() == beat.secret()
            && member.missed < MISSED_UNTIL_UNSTEADY;
    member.heard = goesOn ? member.heard + 1 : 1;
    member.beat = beat;
    if (node.equals(self)) {
      members.values().forEach(other -> other.missed++);
    }
    member.missed = 0;
  }

  synchronized void connects(String node, Set<Long> switches) {
    connected.put(node, switches);
  }

  synchronized Set<Long> secrets() {
    return members.values().stream()
        .map(member -> member.beat.secret())
        .collect(Collectors.toSet());
  }

  /**
   * The nodes that have been silent so long that their switches, if nobody has them, are gone too.
   */
  synchronized Set<String> gone() {
    return members.keySet().stream()
        .filter(node -> members.get(node).missed > MISSED_UNTIL_GONE)
        .collect(Collectors.toSet());
  }

  /** The other nodes that have spoken lately. */
  synchronized List<String> living() {
    return members.keySet().stream()
        .filter(node -> !node.equals(self) && members.get(node).missed < MISSED_UNTIL_UNSTEADY)
        .toList();
  }

  synchronized boolean anotherHasRoom() {
    return living().stream().anyMatch(node -> members.get(node).beat.hasRoom());
  }

  /** The node that should serve a switch. One that is down keeps its share, to get it back. */
  synchronized String homeOf(long switchId) {
    List<String> nodes = List.copyOf(members.keySet());
    return nodes.isEmpty()
        ? self
        : nodes.get((int) Math.unsignedMultiplyHigh(switchId * SPREAD, nodes.size()));
  }

  /** Whether a switch's home is another node, which could take it over now. */
  synchronized boolean homeAwaits(long switchId) {
    String home = homeOf(switchId);
    return living().contains(home)
        && members.get(home).heard >= HEARD_UNTIL_STEADY
        && connected.getOrDefault(home, Set.of()).contains(switchId);
  }
}
