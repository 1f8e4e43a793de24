package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.sync.Tally;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.packet.PacketParser;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/**
 * The controller's logic: events come in through these methods, and messages go out through each
 * switch's {@link SwitchChannel}. It uses each switch's first table as a cache of the policy, and
 * has the tables behind it deliver.
 *
 * <p>One thread calls it. It has no clock but {@link #tick}, and does no I/O. Events about a switch
 * that is not connected are ignored. A fault in serving one switch ends that switch's session, and
 * the work for the others goes on.
 */
public final class Controller {
  /** How often {@link #tick} should be called. */
  public static final long TICK_MILLIS = 50;

  private static final int ETHERNET_HEADER_BYTES = 14;

  /** What a switch counts in a longer absence is lost. */
  private static final long LONGEST_ABSENCE_MILLIS = 24 * 60 * 60 * 1_000;

  private record Session(SwitchChannel channel, Set<Integer> portsUp) {}

  private final Topology topology = new Topology();
  private final Delivery delivery = new Delivery(topology);
  private final Discovery discovery;
  private final Forwarding forwarding = new Forwarding(this::sendPacket, delivery);
  private final Map<Long, Session> sessions = new HashMap<>();

  /** The connected switches that are managed. */
  private final Map<Long, ManagedSwitch> devices = new TreeMap<>(Long::compareUnsigned);

  private final Map<Long, Tally> tallies = new HashMap<>();

  /** When each switch that still has a tally left, the earliest first. */
  private final SequencedMap<Long, Long> absentSince = new LinkedHashMap<>();

  private LongFunction<SwitchSettings> settings = switchId -> SwitchSettings.DEFAULT;
  private Pins pins = new Pins(PolicyInForce.open());
  private long now;

  /** Null while it has the network to itself. */
  private Sharing sharing;

  /** A controller with no policy. The secret signs its link probes, and should be random. */
  public Controller(long secret) {
    this.discovery = new Discovery(this::sendPacket, topology, secret);
  }

  /**
   * Makes it one of several, before any switch connects.
   *
   * @param owner a number that no other of them has
   * @return where it hears from them
   */
  public Sharing shareWith(Peers others, long owner) {
    sharing = new Sharing(owner, delivery, discovery, others, this::followHosts);
    return sharing;
  }

  public void switchConnected(long switchId, SwitchChannel channel, List<Integer> portsThatAreUp) {
    switchDisconnected(switchId);
    Set<Integer> ports = new TreeSet<>(Integer::compareUnsigned);
    portsThatAreUp.stream().filter(Port::isPhysical).forEach(ports::add);
    sessions.put(switchId, new Session(channel, ports));
    manage(switchId);
  }

  /** The switch may still forward, and may be back soon, so its links last for some seconds. */
  public void switchDisconnected(long switchId) {
    sessions.remove(switchId);
    release(switchId, Topology.Role.LINK, false);
  }

  /** A port that was deleted is down. */
  public void portChanged(long switchId, int port, boolean up) {
    Session session = sessions.get(switchId);
    if (session == null || !Port.isPhysical(port)) {
      return;
    }
    boolean changed = up ? session.portsUp().add(port) : session.portsUp().remove(port);
    ManagedSwitch device = devices.get(switchId);
    if (changed && device != null && device.hasJoined()) {
      if (up) {
        topology.addPort(new SwitchPort(switchId, port), Topology.Role.UNDECIDED);
        serve(device, served -> probeFirst(served, List.of(port)));
      } else {
        topology.removePort(new SwitchPort(switchId, port));
      }
    }
  }

  /** A PACKET_IN from a table. */
  public void packetIn(long switchId, int table, int inPort, byte[] frame) {
    ManagedSwitch device = devices.get(switchId);
    if (device == null || frame.length < ETHERNET_HEADER_BYTES) {
      return;
    }
    SwitchPort from = new SwitchPort(switchId, inPort);
    long[] key = PacketParser.keyOf(frame, inPort);
    if (Field.ETH_TYPE.get(key) == EtherType.LLDP) {
      device.countProbe(table, key);
      discovery.lldpArrived(from, frame, id -> settings.apply(id).managed());
    } else if (table == Layout.POLICY_TABLE
        || (device.hasJoined()
            && device.layout() == Layout.SEPARATE
            && table <= Layout.LEARNING_TABLE)) {
      // Any other table is a stranger's, and its packets may not have met the policy.
      device.countPunt();
      answer(new Forwarding.Punt(device, table, from, key, frame), false);
      followHosts();
    }
  }

  /** Puts a policy in force. It comes with its pins, so that another thread can work them out. */
  public void policyChanged(Pins policy) {
    pins = policy;
    serveAll(device -> device.usePolicy(pins));
  }

  /** A FLOW_REMOVED. */
  public void flowRemoved(long switchId, InstalledFlow last) {
    if (devices.containsKey(switchId)) {
      tallies.get(switchId).removed(last, now);
    }
  }

  /** Whether every connected switch that is managed has confirmed a version of the policy. */
  public boolean isInForceEverywhere(long version) {
    return devices.values().stream().allMatch(device -> device.versionInForce() >= version);
  }

  /** The time of the last {@link #tick}. */
  public long now() {
    return now;
  }

  /**
   * The switches whose packets up to some time are not all in the rules' counts. They are asked.
   */
  public List<Long> notCountedUpTo(long time) {
    return devices.values().stream()
        .filter(device -> !device.isCountedUpTo(time))
        .map(ManagedSwitch::id)
        .toList();
  }

  /** Sets how each switch is served, now or when it connects. */
  public void settingsChanged(LongFunction<SwitchSettings> replacement) {
    LongFunction<SwitchSettings> before = settings;
    settings = replacement;
    for (long switchId : List.copyOf(sessions.keySet())) {
      SwitchSettings old = before.apply(switchId);
      SwitchSettings wanted = settings.apply(switchId);
      if (old.managed() != wanted.managed()
          || old.externalDelivery() != wanted.externalDelivery()) {
        release(switchId, Topology.Role.UNDECIDED, true);
        manage(switchId);
      } else if (devices.containsKey(switchId) && !old.equals(wanted)) {
        serve(devices.get(switchId), device -> device.choose(wanted));
      }
    }
    // Another controller's switch that is let go no longer applies the policy either.
    topology.reopenLinksTo(id -> !settings.apply(id).managed()).forEach(this::probeAgain);
  }

  /** Lets time pass, on any clock that is not negative and never runs back. */
  public void tick(long nowMillis) {
    now = nowMillis;
    while (!absentSince.isEmpty()
        && now - absentSince.firstEntry().getValue() > LONGEST_ABSENCE_MILLIS) {
      tallies.remove(absentSince.pollFirstEntry().getKey());
    }
    discovery.tick(now);
    delivery.tick(now, id -> devices.containsKey(id) ? devices.get(id).countedUntil() : now);
    followHosts();
    if (sharing != null) {
      sharing.tellOfSwitches();
    }
    long flows = devices.values().stream().mapToLong(ManagedSwitch::auditedFlows).sum();
    serveAll(ManagedSwitch::follow);
    forwarding.retryStrays(now);
    forwarding.takeHeld().forEach(punt -> answer(punt, true));
    followHosts();
    serveAll(device -> device.tick(now, flows));
  }

  /** The connected switches that are managed, by id. */
  public List<SwitchStatus> status() {
    return devices.values().stream().map(ManagedSwitch::status).toList();
  }

  /** The entries that a switch caches, oldest first. */
  public List<Flow> cachedFlows(long switchId) {
    return joined(switchId).stream()
        .flatMap(device -> device.cache().entries().stream())
        .map(CachedEntry::flow)
        .toList();
  }

  /** A look at a switch's table, if the switch has been taken over. */
  public Optional<Inspection> inspect(long switchId) {
    return joined(switchId).map(device -> new Inspection(device, delivery, this::joined));
  }

  /** The known hosts, for a look on the controller's thread. */
  public Hosts hosts() {
    return delivery.hosts();
  }

  private void manage(long switchId) {
    Session session = sessions.get(switchId);
    SwitchSettings wanted = settings.apply(switchId);
    if (!wanted.managed()) {
      session.channel().takePuntsBelow(Layout.POLICY_TABLE);
      return;
    }
    Set<Integer> ports = session.portsUp();
    absentSince.remove(switchId);
    Tally tally = tallies.computeIfAbsent(switchId, id -> new Tally());
    ManagedSwitch device =
        new ManagedSwitch(switchId, session.channel(), ports, delivery, wanted, pins, tally);
    devices.put(switchId, device);
    serve(device, served -> served.start(now, () -> probeFirst(served, ports)));
  }

  private void release(long switchId, Topology.Role peersBecome, boolean clearing) {
    ManagedSwitch device = devices.remove(switchId);
    if (device != null) {
      Collection<SwitchPort> peers = topology.links(switchId).values();
      if (!topology.isRemote(switchId)) {
        topology.removeSwitch(switchId, peersBecome);
        delivery.forget(switchId);
      }
      if (sharing != null) {
        sharing.released(switchId);
      }
      forwarding.forget(device);
      device.close(clearing);
      tallies.get(switchId).sessionEnded();
      absentSince.put(switchId, now);
      if (peersBecome == Topology.Role.UNDECIDED) {
        peers.forEach(this::probeAgain);
      }
    }
  }

  private void probeAgain(SwitchPort port) {
    joined(port.switchId())
        .ifPresent(device -> serve(device, served -> probeFirst(served, List.of(port.port()))));
  }

  /** The probes wait for the entries that let the answers come back. */
  private void probeFirst(ManagedSwitch device, Collection<Integer> ports) {
    device.whenConfirmed(() -> discovery.probeFirst(device.id(), ports, device::whenConfirmed));
  }

  private void answer(Forwarding.Punt punt, boolean wasHeld) {
    serve(punt.device(), device -> forwarding.answer(punt, wasHeld));
  }

  private void followHosts() {
    Map<Long, Optional<SwitchPort>> changes = delivery.takeHostChanges();
    if (sharing != null) {
      sharing.tellOfHosts();
    }
    if (!changes.isEmpty()) {
      serveAll(device -> changes.forEach(device::hostChanged));
      forwarding.retryStrays(now);
    }
  }

  private void serveAll(Consumer<ManagedSwitch> work) {
    List.copyOf(devices.values()).forEach(device -> serve(device, work));
  }

  private void serve(ManagedSwitch device, Consumer<ManagedSwitch> work) {
    if (!device.equals(devices.get(device.id()))) {
      return;
    }
    try {
      work.accept(device);
    } catch (RuntimeException fault) {
      sessions.get(device.id()).channel().fail(fault);
      switchDisconnected(device.id());
    }
  }

  private void sendPacket(long switchId, int inPort, List<Action> actions, byte[] frame) {
    ManagedSwitch device = devices.get(switchId);
    if (device != null) {
      serve(device, served -> sessions.get(switchId).channel().sendPacket(inPort, actions, frame));
    }
  }

  private Optional<ManagedSwitch> joined(long switchId) {
    return Optional.ofNullable(devices.get(switchId)).filter(ManagedSwitch::hasJoined);
  }
}
