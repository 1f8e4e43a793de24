package io.bloomgate.core.delivery;

import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.topology.PacketSender;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Port;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Turns a policy's {@code forward} into ports, from where hosts are and how switches join. */
public final class Delivery {
  private final Topology topology;
  private final Hosts hosts = new Hosts();
  private final FloodTree tree;
  private final Borders borders;
  private long topologySeen = -1;
  private boolean treeMayGrow;
  private boolean incomplete;
  private long version;
  private long hostsVersion;
  private long now;

  public Delivery(Topology topology) {
    this.topology = topology;
    this.tree = new FloodTree(topology);
    this.borders = new Borders(topology);
  }

  public Topology topology() {
    return topology;
  }

  public Hosts hosts() {
    return hosts;
  }

  /** Rises when a path, a port's role or the flood tree may have changed. */
  public long version() {
    return version;
  }

  /** Rises when a host comes, moves or goes. */
  public long hostsVersion() {
    return hostsVersion;
  }

  /** Whether part of the network is out of sight, so that entries for the unknown should stay. */
  public boolean isIncomplete() {
    return incomplete;
  }

  /** Follows the topology, and ages hosts; {@code countedUntil} is each switch's last audit. */
  public void tick(long nowMillis, LongUnaryOperator countedUntil) {
    now = nowMillis;
    // A host is aged by the controller that reads its counters.
    Predicate<SwitchPort> remote = place -> topology.isRemote(place.switchId());
    if (hosts.isStalestAt(remote, now)) {
      hosts.refreshAt(remote, now);
    }
    hosts.age(now, id -> topology.isRemote(id) ? 0 : countedUntil.applyAsLong(id));
    follow();
  }

  /** Brings paths and the tree up to date with the topology. */
  public void follow() {
    if (topologySeen != topology.version() || treeMayGrow) {
      topologySeen = topology.version();
      incomplete = topology.isIncomplete();
      treeMayGrow = tree.rebuild();
      hosts.drop(host -> hasLostItsHosts(host.place()));
      version++;
    }
  }

  /** Takes over what a switch's delivery tables say, as it joins the topology. */
  public void adopt(long switchId, Set<Integer> floodPorts, Map<Long, Integer> hostPorts) {
    tree.adopt(switchId, floodPorts);
    // A switch that has lost its tables may have been cabled anew.
    hosts.drop(
        host ->
            host.place().switchId() == switchId
                && !Objects.equals(hostPorts.get(host.id()), host.place().port()));
    hosts.refreshAt(place -> place.switchId() == switchId, now);
    hostPorts.forEach((host, port) -> hosts.adopt(host, new SwitchPort(switchId, port), now));
  }

  public void forget(long switchId) {
    tree.forget(switchId);
  }

  public void putRemote(SwitchFacts facts) {
    topology.putRemote(facts.id(), facts.owner(), facts.external(), facts.ports());
    treeMayGrow |= tree.reported(facts);
  }

  /** Its hosts get their full time, as they do when a switch of our own leaves. */
  public void removeRemote(long switchId) {
    topology.removeSwitch(switchId, Topology.Role.LINK);
    tree.forget(switchId);
    hosts.refreshAt(place -> place.switchId() == switchId, now);
  }

  public SwitchFacts factsOf(long switchId) {
    return new SwitchFacts(
        switchId,
        topology.ownerOf(switchId),
        topology.isExternal(switchId),
        topology.factsOf(switchId),
        tree.possibleAt(switchId),
        tree.plan().serial());
  }

  public void planFloods(boolean here) {
    tree.plan(here);
    treeMayGrow = true;
  }

  /** Empty unless this controller plans the floods. */
  public Optional<FloodPlan> ownPlan() {
    return tree.plans() ? Optional.of(tree.plan()) : Optional.empty();
  }

  public void follow(FloodPlan plan) {
    FloodPlan before = tree.plan();
    tree.follow(plan);
    treeMayGrow |= !before.equals(tree.plan());
  }

  /** Another controller's word on a host, which is null if it has gone. */
  public void toldOf(long id, Hosts.Host host) {
    hosts.toldOf(id, host, now);
  }

  /** A switch has confirmed that it floods on its {@link #floodPorts} alone. */
  public void floodsConfirmed(long switchId) {
    treeMayGrow |= tree.confirmed(switchId);
  }

  public Set<Integer> floodPorts(long switchId) {
    return tree.portsOf(switchId);
  }

  /** Learns a packet's source, if hosts are at its port. */
  public void learn(SwitchPort from, long[] key) {
    if (holdsHosts(from)) {
      hosts.learn(Hosts.id(key, Field.ETH_SRC), from, now, key);
    }
  }

  /** A switch has counted more packets from or to a host. */
  public void counted(long switchId, long host) {
    SwitchPort place = hosts.placeOf(host);
    if (place != null && place.switchId() == switchId) {
      hosts.learn(host, place, now, null);
    }
  }

  /** The hosts that have come, moved or gone since the last call, each with its place before. */
  public Map<Long, Optional<SwitchPort>> takeHostChanges() {
    Map<Long, Optional<SwitchPort>> changes = hosts.takeChanges();
    hostsVersion += changes.size();
    return changes;
  }

  /** The port by which a switch reaches a host, or {@link Topology#NO_PORT}. */
  public int portTo(long switchId, long host) {
    SwitchPort place = hosts.placeOf(host);
    return place == null ? Topology.NO_PORT : topology.nextPort(switchId, place);
  }

  /** The actions as a switch runs them, or null if they forward to a host with no known path. */
  public List<Action> resolve(long switchId, List<Action> actions, long[] key) {
    if (Layout.forwardAt(actions) < 0) {
      return actions;
    }
    long[] forwarded = Layout.asForwarded(actions, key);
    long host = Hosts.id(forwarded, Field.ETH_DST);
    if (Hosts.isGroup(host)) {
      Set<Integer> ports = new LinkedHashSet<>(floodPorts(switchId));
      boolean joins = ports.remove((int) Field.IN_PORT.get(key));
      boolean relayed = joins && !DeliveryEntries.LINK_LOCAL.matches(forwarded);
      return Layout.forwardingTo(actions, relayed ? ports : List.of());
    }
    int port = portTo(switchId, host);
    return port == Topology.NO_PORT ? null : Layout.forwardingTo(actions, List.of(port));
  }

  /**
   * Sends a frame for an unknown host straight to every port that holds hosts. Switches do not
   * flood it themselves: one that knew the host could send it back to one that did not, for ever.
   * Another controller's switches get it over one link, where it misses, and that controller goes
   * on.
   */
  public void search(
      SwitchPort from, List<Action> actions, long[] key, byte[] frame, PacketSender out) {
    if (topology.leadsToHosts(from) && !holdsHosts(from)) {
      // Another application's switch has flooded it over a spare link, and would do so again.
      return;
    }
    // A rule's own outputs name ports of the first switch alone.
    List<Action> elsewhere = new ArrayList<>(actions.subList(0, Layout.forwardAt(actions) + 1));
    elsewhere.removeIf(Action.Output.class::isInstance);
    SwitchPort sender = hosts.placeOf(Hosts.id(key, Field.ETH_SRC));
    List<SwitchPort> onward = borders.onwardFrom(from);
    for (long switchId : topology.reachableFrom(from.switchId())) {
      if (topology.isRemote(switchId)) {
        continue;
      }
      Stream<SwitchPort> toHosts =
          floodPorts(switchId).stream()
              .map(port -> new SwitchPort(switchId, port))
              .filter(port -> holdsHosts(port) && !port.equals(from) && !port.equals(sender));
      List<Integer> ports =
          Stream.concat(toHosts, onward.stream().filter(port -> port.switchId() == switchId))
              .map(SwitchPort::port)
              .toList();
      if (switchId == from.switchId()) {
        out.sendPacket(switchId, from.port(), Layout.forwardingTo(actions, ports), frame);
      } else if (!ports.isEmpty()) {
        out.sendPacket(switchId, Port.CONTROLLER, Layout.forwardingTo(elsewhere, ports), frame);
      }
    }
  }

  /** A port that went down, or turned out to be a link. A switch that is away keeps its hosts. */
  private boolean hasLostItsHosts(SwitchPort place) {
    return topology.isLocal(place.switchId())
        && topology.roleOf(place) != Topology.Role.UNDECIDED
        && !topology.awaitsPeer(place)
        && !holdsHosts(place);
  }

  /** Of several links to another application's switches, only the tree's holds their hosts. */
  public boolean holdsHosts(SwitchPort port) {
    return topology.leadsToHosts(port)
        && !topology.isExternal(port.switchId())
        && (topology.roleOf(port) == Topology.Role.EDGE
            || floodPorts(port.switchId()).contains(port.port()));
  }
}
