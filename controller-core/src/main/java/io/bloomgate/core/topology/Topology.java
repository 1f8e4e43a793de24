package io.bloomgate.core.topology;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;

/** Which ports lead to hosts and which to switches, as probes show it, and the shortest paths. */
public final class Topology {
  /** Counted in probes rather than seconds, so that a stalled controller expires nothing. */
  public static final int PROBES_BEFORE_EXPIRY = 5;

  /** For a link that a switch's entries tell of. Open vSwitch may take 8 s to connect again. */
  public static final int PROBES_FOR_A_PEER_TO_COME = 15;

  public static final int NO_PORT = 0;

  /** What a port leads to. */
  public enum Role {
    /** No probe has had time to come back yet. */
    UNDECIDED,
    EDGE,
    LINK,
    /** Down, or a link gone silent. Taking that for an edge could close a loop. */
    BLOCKED,
    /**
     * Joined to one of our edge ports by a bridge that is not ours, so that floods would circle.
     */
    LOOPED
  }

  /** A link, with the end that sorts first as {@code one}. */
  public record Cable(SwitchPort one, SwitchPort other) {}

  private static final class PortState {
    Role role;

    /** Null on a link whose other switch is not connected. */
    SwitchPort peer;

    /** The probes that may yet go unanswered before a link or a loop is taken to be gone. */
    int patience = PROBES_FOR_A_PEER_TO_COME;
  }

  private final Map<Long, Map<Integer, PortState>> switches = new TreeMap<>(Long::compareUnsigned);
  private final Set<Long> external = new HashSet<>();
  private final Map<Long, Map<Long, Integer>> nextPortsByTarget = new HashMap<>();
  private long version;

  /** Rises whenever a port's role or a path may have changed. */
  public long version() {
    return version;
  }

  /** Adds a switch. No path leads through one whose delivery is another application's. */
  public void addSwitch(long switchId, boolean isExternal) {
    switches.put(switchId, new TreeMap<>(Integer::compareUnsigned));
    if (isExternal) {
      external.add(switchId);
    }
    changed();
  }

  /**
   * Removes a switch.
   *
   * @param peersBecome {@link Role#LINK} if it may be back soon, and still forwards meanwhile
   */
  public void removeSwitch(long switchId, Role peersBecome) {
    for (PortState state : switches.getOrDefault(switchId, Map.of()).values()) {
      if (state.peer != null) {
        PortState peer = stateOf(state.peer);
        peer.peer = null;
        peer.role = peersBecome;
      }
    }
    switches.remove(switchId);
    external.remove(switchId);
    changed();
  }

  public Set<Long> switches() {
    return Collections.unmodifiableSet(switches.keySet());
  }

  public boolean isExternal(long switchId) {
    return external.contains(switchId);
  }

  /** Adds a port, unless it is known. */
  public void addPort(SwitchPort port, Role role) {
    PortState state = new PortState();
    state.role = role;
    switches.get(port.switchId()).putIfAbsent(port.port(), state);
    version++;
  }

  public void removePort(SwitchPort port) {
    if (stateOf(port) != null) {
      cutLink(port);
      switches.get(port.switchId()).remove(port.port());
      changed();
    }
  }

  public Role roleOf(SwitchPort port) {
    PortState state = stateOf(port);
    return state == null ? Role.BLOCKED : state.role;
  }

  /** Whether delivery ends at a port: an edge, or a link to where delivery is not ours. */
  public boolean leadsToHosts(SwitchPort port) {
    PortState state = stateOf(port);
    return state != null
        && (state.role == Role.EDGE || (state.peer != null && isExternal(state.peer.switchId())));
  }

  /** Whether a port is a link to a switch that is not connected. */
  public boolean awaitsPeer(SwitchPort port) {
    return roleOf(port) == Role.LINK && stateOf(port).peer == null;
  }

  /** Whether part of the network is out of sight, so that what is unknown may still be there. */
  public boolean isIncomplete() {
    return switches.values().stream()
        .flatMap(ports -> ports.values().stream())
        .anyMatch(state -> state.role == Role.LINK && state.peer == null);
  }

  void probeSent(SwitchPort port) {
    PortState state = stateOf(port);
    if (roleOf(port) == Role.LINK && --state.patience < 0) {
      cutLink(port);
    } else if (roleOf(port) == Role.LOOPED && --state.patience < 0) {
      state.role = Role.EDGE;
      version++;
    }
  }

  /** A port's first probe has had its time. */
  void probeTimedOut(SwitchPort port) {
    if (roleOf(port) == Role.UNDECIDED) {
      stateOf(port).role = Role.EDGE;
      version++;
    }
  }

  void probeArrived(SwitchPort from, SwitchPort at) {
    PortState sender = stateOf(from);
    PortState receiver = stateOf(at);
    if (sender == null || receiver == null || from.equals(at)) {
      return;
    }
    if (!at.equals(sender.peer)) {
      cutLink(from);
      cutLink(at);
      sender.peer = at;
      receiver.peer = from;
      sender.role = Role.LINK;
      receiver.role = Role.LINK;
      receiver.patience = PROBES_BEFORE_EXPIRY;
      changed();
    }
    sender.patience = PROBES_BEFORE_EXPIRY;
  }

  /** A probe that bridges relay has arrived. Of two such ports, the one that sorts last closes. */
  void broadcastArrived(SwitchPort from, SwitchPort at) {
    SwitchPort first = from.compareTo(at) < 0 ? from : at;
    SwitchPort last = from.compareTo(at) < 0 ? at : from;
    if (!from.equals(at)
        && mayLeadToBridge(first)
        && mayLeadToBridge(last)
        && reachableFrom(first.switchId()).contains(last.switchId())) {
      PortState closed = stateOf(last);
      version += closed.role == Role.LOOPED ? 0 : 1;
      closed.role = Role.LOOPED;
      closed.patience = PROBES_BEFORE_EXPIRY;
    }
  }

  boolean mayLeadToBridge(SwitchPort port) {
    return roleOf(port) != Role.LINK
        && roleOf(port) != Role.BLOCKED
        && !isExternal(port.switchId());
  }

  /** A switch's ports that are up, in order. */
  public Map<Integer, Role> roles(long switchId) {
    Map<Integer, Role> roles = new LinkedHashMap<>();
    switches.getOrDefault(switchId, Map.of()).forEach((port, state) -> roles.put(port, state.role));
    return roles;
  }

  public List<Integer> edgePorts(long switchId) {
    return roles(switchId).entrySet().stream()
        .filter(port -> port.getValue() == Role.EDGE)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The far end of each of a switch's links, by its own port. */
  public Map<Integer, SwitchPort> links(long switchId) {
    Map<Integer, SwitchPort> links = new LinkedHashMap<>();
    for (var port : switches.getOrDefault(switchId, Map.of()).entrySet()) {
      if (port.getValue().peer != null) {
        links.put(port.getKey(), port.getValue().peer);
      }
    }
    return links;
  }

  /** Every link once, in an order that depends on nothing but the links. */
  public List<Cable> cables() {
    List<Cable> cables = new ArrayList<>();
    for (long id : switches.keySet()) {
      links(id).forEach((port, peer) -> cables.add(new Cable(new SwitchPort(id, port), peer)));
    }
    cables.removeIf(cable -> cable.one().compareTo(cable.other()) > 0);
    return cables;
  }

  /** The port by which a switch reaches a host's port soonest, or {@link #NO_PORT}. */
  public int nextPort(long switchId, SwitchPort target) {
    if (!leadsToHosts(target)) {
      return NO_PORT;
    }
    return switchId == target.switchId()
        ? target.port()
        : nextPortsToward(target.switchId()).getOrDefault(switchId, NO_PORT);
  }

  /** The switches that our paths join to this one, itself included. */
  public Set<Long> reachableFrom(long switchId) {
    return nextPortsToward(switchId).keySet();
  }

  private Map<Long, Integer> nextPortsToward(long target) {
    return nextPortsByTarget.computeIfAbsent(target, this::searchOutwardFrom);
  }

  private Map<Long, Integer> searchOutwardFrom(long target) {
    Map<Long, Integer> nextPorts = new LinkedHashMap<>(Map.of(target, NO_PORT));
    Queue<Long> frontier = new ArrayDeque<>(List.of(target));
    while (!frontier.isEmpty()) {
      for (SwitchPort peer : links(frontier.remove()).values()) {
        if (!isExternal(peer.switchId())
            && nextPorts.putIfAbsent(peer.switchId(), peer.port()) == null) {
          frontier.add(peer.switchId());
        }
      }
    }
    return nextPorts;
  }

  private void cutLink(SwitchPort port) {
    PortState state = stateOf(port);
    if (state.role == Role.LINK) {
      for (PortState end :
          state.peer == null ? List.of(state) : List.of(stateOf(state.peer), state)) {
        end.role = Role.BLOCKED;
        end.peer = null;
      }
      changed();
    }
  }

  private void changed() {
    nextPortsByTarget.clear();
    version++;
  }

  private PortState stateOf(SwitchPort port) {
    return switches.getOrDefault(port.switchId(), Map.of()).get(port.port());
  }
}
