package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The links by which a search for an unknown host passes from one controller's switches to
 * another's. Every controller works out the same spanning tree of the controllers, and passes a
 * search along it, so each is reached once.
 */
final class Borders {
  private final Topology topology;
  private final Map<Long, List<SwitchPort>> byOrigin = new HashMap<>();
  private long topologySeen = -1;

  Borders(Topology topology) {
    this.topology = topology;
  }

  /** Our ports that lead on, for a search that came in at this one. */
  List<SwitchPort> onwardFrom(SwitchPort from) {
    if (!topology.hasRemoteSwitches()) {
      return List.of();
    }
    if (topologySeen != topology.version()) {
      topologySeen = topology.version();
      byOrigin.clear();
    }
    long cameFrom = ownerBeyond(from);
    List<SwitchPort> crossings = byOrigin.computeIfAbsent(from.switchId(), this::crossingsAround);
    // What comes from another controller by another link is no search, and could go round.
    boolean strayed = cameFrom != topology.ownerOf(from.switchId()) && !crossings.contains(from);
    return crossings.stream().filter(port -> !strayed && ownerBeyond(port) != cameFrom).toList();
  }

  private long ownerBeyond(SwitchPort port) {
    SwitchPort peer = topology.links(port.switchId()).get(port.port());
    return topology.ownerOf(peer == null ? port.switchId() : peer.switchId());
  }

  private List<SwitchPort> crossingsAround(long switchId) {
    Set<Long> joined = topology.reachableFrom(switchId);
    Map<Long, Long> parents = new HashMap<>();
    List<SwitchPort> ours = new ArrayList<>();
    for (Topology.Cable cable : topology.cables()) {
      long one = cable.one().switchId();
      long other = cable.other().switchId();
      if (joined.contains(one)
          && joined.contains(other)
          && FloodTree.join(topology.ownerOf(one), topology.ownerOf(other), parents)) {
        Stream.of(cable.one(), cable.other())
            .filter(end -> !topology.isRemote(end.switchId()))
            .forEach(ours::add);
      }
    }
    return ours;
  }
}
