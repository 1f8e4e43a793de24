package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The ports that take part in floods: those that lead to hosts, and the links of a spanning tree.
 *
 * <p>Switches flood by themselves, and take changes at their own pace, so there must be no loop in
 * any mix of old and new entries. A link carries floods only while both its ends do. So the tree is
 * built first from the links on which both ends may still flood, alive or not, and a link joins
 * only where those leave a gap. In a ring A-B-C whose link A-B falls silent, C-A joins once A or B
 * has confirmed that it no longer floods to the other.
 *
 * <p>Where controllers share the switches, one of them plans the tree and the others follow. A
 * remote switch has confirmed a plan when its controller says so.
 */
final class FloodTree {
  /** A new planner skips so many, which the last may have used for plans still on their way. */
  private static final int SERIALS_IN_FLIGHT = 100;

  private final Topology topology;
  private final Map<Long, Set<Integer>> wanted = new HashMap<>();

  /** What is wanted, and what was wanted since the switch last confirmed. */
  private final Map<Long, Set<Integer>> possible = new HashMap<>();

  private Set<Topology.Cable> inUse = new LinkedHashSet<>();
  private final Map<Long, SwitchFacts> reports = new HashMap<>();
  private boolean plans = true;
  private FloodPlan plan = FloodPlan.NONE;

  FloodTree(Topology topology) {
    this.topology = topology;
  }

  Set<Integer> portsOf(long switchId) {
    return wanted.getOrDefault(switchId, Set.of());
  }

  /** Notes the ports on which a switch floods as it connects. */
  void adopt(long switchId, Set<Integer> ports) {
    reports.remove(switchId);
    wanted.put(switchId, Set.copyOf(ports));
    possible.put(switchId, new HashSet<>(ports));
  }

  void forget(long switchId) {
    wanted.remove(switchId);
    possible.remove(switchId);
    reports.remove(switchId);
  }

  /** The switch floods on no port but the wanted ones. Tells whether the tree may now grow. */
  boolean confirmed(long switchId) {
    return possible.containsKey(switchId) && possible.get(switchId).retainAll(portsOf(switchId));
  }

  Set<Integer> possibleAt(long switchId) {
    return Set.copyOf(possible.get(switchId));
  }

  /** Takes in a remote switch's ports. Tells whether the tree may now grow. */
  boolean reported(SwitchFacts facts) {
    if (!possible.containsKey(facts.id())) {
      adopt(facts.id(), facts.mayFlood());
    }
    reports.put(facts.id(), facts);
    possible.get(facts.id()).addAll(facts.mayFlood());
    return confirmedBy(facts) && plans;
  }

  private boolean confirmedBy(SwitchFacts facts) {
    return facts.treeSerial() == plan.serial()
        && possible
            .get(facts.id())
            .removeIf(
                port -> !facts.mayFlood().contains(port) && !portsOf(facts.id()).contains(port));
  }

  /** Whoever takes the planning over must reckon with all that the last plan allowed. */
  void plan(boolean here) {
    if (here && !plans) {
      takeOver(plan);
    }
    plans = here;
  }

  private void takeOver(FloodPlan last) {
    plan = new FloodPlan(last.serial() + SERIALS_IN_FLIGHT, last.used(), last.spare());
    inUse = new LinkedHashSet<>(plan.used());
    endsOf(inUse)
        .forEach(end -> possible.getOrDefault(end.switchId(), new HashSet<>()).add(end.port()));
  }

  boolean plans() {
    return plans;
  }

  FloodPlan plan() {
    return plan;
  }

  /** A planner hears its own plans again, or at worst the last of the planner before it. */
  void follow(FloodPlan given) {
    if (!plans && given.serial() >= plan.serial()) {
      plan = given;
    } else if (plans && given.serial() > plan.serial()) {
      takeOver(given);
    }
  }

  /**
   * Tells whether the tree may grow further: a report may have come before the port was given up.
   */
  boolean rebuild() {
    Set<Topology.Cable> alive = new LinkedHashSet<>(topology.cables());
    if (plans) {
      choose(alive);
      Set<Topology.Cable> used = inUse.stream().filter(alive::contains).collect(Collectors.toSet());
      Set<Topology.Cable> spare =
          alive.stream().filter(cable -> !used.contains(cable)).collect(Collectors.toSet());
      if (!used.equals(plan.used()) || !spare.equals(plan.spare())) {
        plan = new FloodPlan(plan.serial() + 1, used, spare);
      }
    }
    Set<SwitchPort> ends = endsOf(alive.stream().filter(plan.used()::contains).toList());
    alive.removeIf(cable -> plan.used().contains(cable) || plan.spare().contains(cable));
    Set<SwitchPort> unplanned = endsOf(alive);
    topology.switches().forEach(switchId -> want(switchId, ends, unplanned));
    boolean shrank = false;
    for (SwitchFacts facts : reports.values()) {
      shrank |= confirmedBy(facts);
    }
    return shrank && plans;
  }

  private static Set<SwitchPort> endsOf(Collection<Topology.Cable> cables) {
    return cables.stream()
        .flatMap(cable -> Stream.of(cable.one(), cable.other()))
        .collect(Collectors.toSet());
  }

  private void choose(Set<Topology.Cable> alive) {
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
  }

  private void want(long switchId, Set<SwitchPort> treeEnds, Set<SwitchPort> unplanned) {
    Set<Integer> ports = new TreeSet<>(Integer::compareUnsigned);
    for (int number : topology.roles(switchId).keySet()) {
      SwitchPort port = new SwitchPort(switchId, number);
      if (topology.roleOf(port) == Topology.Role.EDGE
          || treeEnds.contains(port)
          || ((topology.awaitsPeer(port) || unplanned.contains(port))
              && portsOf(switchId).contains(number))) {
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
    return join(cable.one().switchId(), cable.other().switchId(), parents);
  }

  static boolean join(long first, long second, Map<Long, Long> parents) {
    long one = root(first, parents);
    long other = root(second, parents);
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
