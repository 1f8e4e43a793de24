package io.bloomgate.core.topology;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongPredicate;

/**
 * Which ports lead to hosts and which to switches, as probes show it, and the shortest paths.
 *
 * <p>A <i>remote</i> switch is another controller's, which tells of its ports. Each controller
 * knows only what its own end of a link to one hears, and the link is there while both ends hear
 * each other.
 */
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

    /** On a link, the port whose probes came last; null if none has yet. */
    SwitchPort heard;

    /** The probes that may yet go unanswered before a link or a loop is taken to be gone. */
    int patience = PROBES_FOR_A_PEER_TO_COME;
  }

  private final Map<Long, Map<Integer, PortState>> switches = new TreeMap<>(Long::compareUnsigned);
  private final Set<Long> external = new HashSet<>();
  private final Map<Long, Map<Long, Integer>> nextPortsByTarget = new HashMap<>();

  /** The owner of each remote switch. */
  private final Map<Long, Long> remote = new HashMap<>();

  private long self;
  private boolean shared;

  private long version;

  /** Rises whenever a port's role or a path may have changed. */
  public long version() {
    return version;
  }

  /** Adds a switch. No path leads through one whose delivery is another application's. */
  public void addSwitch(long switchId, boolean isExternal) {
    if (isRemote(switchId)) {
      removeSwitch(switchId, Role.LINK);
    }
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
        if (!isRemote(state.peer.switchId())) {
          peer.role = peersBecome;
          peer.heard = peersBecome == Role.LINK ? peer.heard : null;
          peer.patience = isShared() ? PROBES_FOR_A_PEER_TO_COME : peer.patience;
        }
      }
    }
    switches.remove(switchId);
    external.remove(switchId);
    remote.remove(switchId);
    changed();
  }

  /** Sets the number by which other controllers know this one. */
  public void shareAs(long owner) {
    self = owner;
  }

  /** From here on, a probe may come from a switch that another controller has yet to tell of. */
  void expectOthers() {
    shared = true;
  }

  boolean isShared() {
    return shared;
  }

  /** Adds or updates a remote switch. */
  public void putRemote(long switchId, long owner, boolean isExternal, List<PortFacts> ports) {
    boolean same =
        Objects.equals(remote.put(switchId, owner), owner) && isExternal == isExternal(switchId);
    if (same && ports.equals(factsOf(switchId))) {
      return;
    }
    Map<Integer, PortState> states = new TreeMap<>(Integer::compareUnsigned);
    for (PortFacts port : ports) {
      PortState state = states.computeIfAbsent(port.number(), number -> new PortState());
      state.role = port.role();
      state.heard = port.heard();
    }
    switches.put(switchId, states);
    external.remove(switchId);
    if (isExternal) {
      external.add(switchId);
    }
    pairUpWithRemote();
  }

  /** Takes the ports that hear these switches for undecided again, and returns them. */
  public List<SwitchPort> reopenLinksTo(LongPredicate others) {
    List<SwitchPort> reopened = new ArrayList<>();
    for (long id : localSwitches()) {
      factsOf(id).stream()
          .filter(port -> port.heard() != null && others.test(port.heard().switchId()))
          .forEach(port -> reopened.add(new SwitchPort(id, port.number())));
    }
    for (SwitchPort port : reopened) {
      cutLink(port);
      stateOf(port).role = Role.UNDECIDED;
    }
    return reopened;
  }

  public List<PortFacts> factsOf(long switchId) {
    return switches.get(switchId).entrySet().stream()
        .map(port -> new PortFacts(port.getKey(), port.getValue().role, port.getValue().heard))
        .toList();
  }

  public boolean isRemote(long switchId) {
    return remote.containsKey(switchId);
  }

  public boolean isLocal(long switchId) {
    return switches.containsKey(switchId) && !isRemote(switchId);
  }

  public boolean hasRemoteSwitches() {
    return !remote.isEmpty();
  }

  public List<Long> localSwitches() {
    return switches.keySet().stream().filter(id -> !isRemote(id)).toList();
  }

  public long ownerOf(long switchId) {
    return remote.getOrDefault(switchId, self);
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
    return roleOf(port) == Role.LINK && awaitsPeer(port.switchId(), stateOf(port));
  }

  /** Whether part of the network is out of sight, so that what is unknown may still be there. */
  public boolean isIncomplete() {
    return switches.entrySet().stream()
        .anyMatch(
            device ->
                device.getValue().values().stream()
                    .anyMatch(state -> awaitsPeer(device.getKey(), state)));
  }

  /**
   * One end goes on hearing a link that has failed in one direction, but the other hears nothing.
   */
  private boolean awaitsPeer(long switchId, PortState state) {
    if (state.role != Role.LINK || state.peer != null) {
      return false;
    }
    return state.heard == null
        || !switches.containsKey(state.heard.switchId())
        || ownerOf(switchId) == ownerOf(state.heard.switchId())
        || roleOf(state.heard) == Role.LINK
        || roleOf(state.heard) == Role.UNDECIDED;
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
    if (roleOf(port) == Role.UNDECIDED && isLocal(port.switchId())) {
      stateOf(port).role = Role.EDGE;
      version++;
    }
  }

  void probeArrived(SwitchPort from, SwitchPort at) {
    PortState sender = stateOf(from);
    PortState receiver = stateOf(at);
    if (!isLocal(at.switchId()) || receiver == null || from.equals(at)) {
      return;
    }
    if (!isLocal(from.switchId()) || sender == null) {
      if (isShared() && !isLocal(from.switchId())) {
        heardFromAfar(from, at);
      }
      return;
    }
    if (!at.equals(sender.peer)) {
      cutLink(from);
      cutLink(at);
      sender.peer = at;
      receiver.peer = from;
      sender.heard = at;
      receiver.heard = from;
      sender.role = Role.LINK;
      receiver.role = Role.LINK;
      receiver.patience = PROBES_BEFORE_EXPIRY;
      changed();
    }
    sender.patience = PROBES_BEFORE_EXPIRY;
  }

  /** Such a link has more patience: its probes also stop while the far switch changes its node. */
  private void heardFromAfar(SwitchPort from, SwitchPort at) {
    PortState receiver = stateOf(at);
    if (!from.equals(receiver.heard)) {
      cutLink(at);
      receiver.role = Role.LINK;
      receiver.heard = from;
      pairUpWithRemote();
    }
    receiver.patience = PROBES_FOR_A_PEER_TO_COME;
  }

  private void pairUpWithRemote() {
    switches.forEach(
        (id, ports) ->
            ports.forEach(
                (number, state) -> {
                  if (state.heard != null && (isRemote(id) || isRemote(state.heard.switchId()))) {
                    PortState far = stateOf(state.heard);
                    state.peer =
                        far != null && new SwitchPort(id, number).equals(far.heard)
                            ? state.heard
                            : null;
                  }
                }));
    changed();
  }

  /** A probe that bridges relay has arrived. Of two such ports, the one that sorts last closes. */
  void broadcastArrived(SwitchPort from, SwitchPort at) {
    SwitchPort first = from.compareTo(at) < 0 ? from : at;
    SwitchPort last = from.compareTo(at) < 0 ? at : from;
    if (!from.equals(at)
        && isLocal(last.switchId())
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
      for (SwitchPort end : state.peer == null ? List.of(port) : List.of(state.peer, port)) {
        stateOf(end).peer = null;
        if (!isRemote(end.switchId())) {
          stateOf(end).role = Role.BLOCKED;
          stateOf(end).heard = null;
        }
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
