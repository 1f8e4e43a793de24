package io.bloomgate.core.topology;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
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

  public static final int NO_PORT = 0;

  /** What a port leads to. */
  public enum Role {
    /** No probe has had time to come back yet. */
    UNDECIDED,
    EDGE,
    LINK,
    /** Down, or a link gone silent. Taking that for an edge could close a loop. */
    BLOCKED
  }

  /** A port of a switch, and the port at the other end of its cable. */
  public record Link(int port, SwitchPort peer) {}

  private static final class PortState {
    Role role = Role.UNDECIDED;
    SwitchPort peer;
    int unansweredProbes;
  }

  private final Map<Long, Map<Integer, PortState>> switches = new HashMap<>();
  private final Map<Long, Map<Long, Integer>> nextPortsByTarget = new HashMap<>();
  private long version;

  /** Rises whenever a port's role or a path may have changed. */
  public long version() {
    return version;
  }

  public void addSwitch(long switchId) {
    switches.put(switchId, new TreeMap<>());
  }

  public void removeSwitch(long switchId) {
    ports(switchId).forEach(port -> removePort(new SwitchPort(switchId, port)));
    switches.remove(switchId);
  }

  /** Adds a port, and tells whether it is new. */
  public boolean addPort(SwitchPort port) {
    version++;
    return switches.get(port.switchId()).putIfAbsent(port.port(), new PortState()) == null;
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

  public void probeSent(SwitchPort port) {
    PortState state = stateOf(port);
    if (state.role == Role.LINK && ++state.unansweredProbes > PROBES_BEFORE_EXPIRY) {
      cutLink(port);
    }
  }

  /** A port's first probe has had its time. */
  public void probeTimedOut(SwitchPort port) {
    if (roleOf(port) == Role.UNDECIDED) {
      stateOf(port).role = Role.EDGE;
      version++;
    }
  }

  public void probeArrived(SwitchPort from, SwitchPort at) {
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
      receiver.unansweredProbes = 0;
      changed();
    }
    sender.unansweredProbes = 0;
  }

  public List<Integer> ports(long switchId) {
    return List.copyOf(switches.get(switchId).keySet());
  }

  public List<Integer> edgePorts(long switchId) {
    return switches.get(switchId).entrySet().stream()
        .filter(port -> port.getValue().role == Role.EDGE)
        .map(Map.Entry::getKey)
        .toList();
  }

  public List<Link> links(long switchId) {
    List<Link> links = new ArrayList<>();
    switches
        .get(switchId)
        .forEach(
            (port, state) -> {
              if (state.peer != null) {
                links.add(new Link(port, state.peer));
              }
            });
    return links;
  }

  /** The port by which a switch reaches an edge port soonest, or {@link #NO_PORT}. */
  public int nextPort(long switchId, SwitchPort target) {
    if (roleOf(target) != Role.EDGE) {
      return NO_PORT;
    }
    return switchId == target.switchId()
        ? target.port()
        : nextPortsToward(target.switchId()).getOrDefault(switchId, NO_PORT);
  }

  /** The switches that links join to this one, itself included. */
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
      for (Link link : links(frontier.remove())) {
        if (nextPorts.putIfAbsent(link.peer().switchId(), link.peer().port()) == null) {
          frontier.add(link.peer().switchId());
        }
      }
    }
    return nextPorts;
  }

  private void cutLink(SwitchPort port) {
    PortState state = stateOf(port);
    if (state.peer != null) {
      for (PortState end : List.of(stateOf(state.peer), state)) {
        end.role = Role.BLOCKED;
        end.peer = null;
        end.unansweredProbes = 0;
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
