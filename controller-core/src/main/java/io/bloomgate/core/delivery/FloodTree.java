package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The ports that take part in floods: those that lead to hosts, and the links of a spanning tree.
 *
 * <p>Switches flood by themselves, and take changes at their own pace, so there must be no loop in
 * any mix of old and new entries. A link carries floods only while both its ends do. So the tree is
 * built first from the links on which both ends may still flood, alive or not, and a link joins
 * only where those leave a gap. In a ring A-B-C whose link A-B falls silent, C-A joins once A or B
 * has confirmed that it no longer floods to the other.
 */
final class FloodTree {
  private final Topology topology;
  private final Map<Long, Set<Integer>> wanted = new HashMap<>();

  /** What is wanted, and what was wanted since the switch last confirmed. */
  private final Map<Long, Set<Integer>> possible = new HashMap<>();

  private Set<Topology.Cable> inUse = new LinkedHashSet<>();

  FloodTree(Topology topology) {
    this.topology = topology;
  }

  Set<Integer> portsOf(long switchId) {
    return wanted.getOrDefault(switchId, Set.of());
  }

  /** Notes the ports on which a switch floods as it connects. */
  void adopt(long switchId, Set<Integer> ports) {
    wanted.put(switchId, Set.copyOf(ports));
    possible.put(switchId, new HashSet<>(ports));
  }

  void forget(long switchId) {
    wanted.remove(switchId);
    possible.remove(switchId);
  }

  /** The switch floods on no port but the wanted ones. Tells whether the tree may now grow. */
  boolean confirmed(long switchId) {
    return possible.containsKey(switchId) && possible.get(switchId).retainAll(portsOf(switchId));
  }

  void rebuild() {
    Set<Topology.Cable> alive = new LinkedHashSet<>(topology.cables());
    Map<Long, Long> parents = new HashMap<>();
    // What lies between two switches of another application is that application's to flood.
    for (Topology.Cable cable : alive) {
      if (isExternal(cable.one()) && isExternal(cable.other())) {
        join(cable, parents);
      }
    }
    Set<Topology.Cable> tree = new LinkedHashSet<>();
    for (Topology.Cable cable : Stream.concat(inUse.stream(), alive.stream()).toList()) {
      if (mayFlood(cable, alive) && join(cable, parents)) {
        tree.add(cable);
      }
    }
    // A switch that is out of sight may close a loop with any new link.
    if (!topology.isIncomplete()) {
      alive.stream().filter(cable -> join(cable, parents)).forEachOrdered(tree::add);
    }
    inUse = tree;
    Set<SwitchPort> ends = new HashSet<>();
    tree.stream().filter(alive::contains).forEach(c -> ends.addAll(List.of(c.one(), c.other())));
    topology.switches().forEach(switchId -> want(switchId, ends));
  }

  private void want(long switchId, Set<SwitchPort> treeEnds) {
    Set<Integer> ports = new TreeSet<>(Integer::compareUnsigned);
    for (int number : topology.roles(switchId).keySet()) {
      SwitchPort port = new SwitchPort(switchId, number);
      if (topology.roleOf(port) == Topology.Role.EDGE
          || treeEnds.contains(port)
          || (topology.awaitsPeer(port) && portsOf(switchId).contains(number))) {
        ports.add(number);
      }
    }
    wanted.put(switchId, ports);
    possible.get(switchId).addAll(ports);
  }

  private boolean mayFlood(Topology.Cable cable, Set<Topology.Cable> alive) {
    // Nothing holds back the end of a dead link at a switch that is gone, or is another's.
    boolean watched = alive.contains(cable) || isOurs(cable.one()) || isOurs(cable.other());
    return watched && mayFlood(cable.one()) && mayFlood(cable.other());
  }

  private boolean mayFlood(SwitchPort end) {
    return !isOurs(end) || possible.get(end.switchId()).contains(end.port());
  }

  private boolean isOurs(SwitchPort end) {
    return possible.containsKey(end.switchId()) && !isExternal(end);
  }

  private boolean isExternal(SwitchPort end) {
    return topology.isExternal(end.switchId());
  }

  /** Joins the sets of a cable's two switches, unless they are one already. */
  private static boolean join(Topology.Cable cable, Map<Long, Long> parents) {
    long one = root(cable.one().switchId(), parents);
    long other = root(cable.other().switchId(), parents);
    if (one != other) {
      parents.put(other, one);
    }
    return one != other;
  }

  private static long root(long switchId, Map<Long, Long> parents) {
    long root = switchId;
    while (parents.containsKey(root)) {
      root = parents.get(root);
    }
    if (root != switchId) {
      parents.put(switchId, root);
    }
    return root;
  }
}
