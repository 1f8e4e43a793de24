package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.sync.Switches;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.tables.TableReport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The controller's logic: events come in through these methods, and messages go out through {@link
 * Switches}. It uses each switch's table as a cache of the policy.
 *
 * <p>One thread calls it. It has no clock but {@link #tick}, and does no I/O. Events about a switch
 * that is not connected are ignored.
 */
public final class Controller {
  /** How often {@link #tick} should be called. */
  public static final long TICK_MILLIS = 50;

  private static final int ETHERNET_HEADER_BYTES = 14;

  private final Switches out;
  private final Topology topology = new Topology();
  private final Discovery discovery;
  private final Forwarding forwarding;
  private final Map<Long, ManagedSwitch> devices = new TreeMap<>(Long::compareUnsigned);
  private final Map<Long, TableChoice> choices = new HashMap<>();
  private long lastToken;
  private boolean takesOver;

  /** Null unless one is under way. */
  private Takeover takeover;

  /** A controller with no policy. The secret signs its link probes, and should be random. */
  public Controller(Switches out, long secret) {
    this.out = out;
    this.discovery = new Discovery(out, topology, secret);
    this.forwarding = new Forwarding(out, topology);
  }

  /**
   * For a node of a cluster: whether its first switches keep what they have cached for some
   * seconds, while it learns the topology. That happens once at most.
   */
  public void takeOverGently(boolean gently) {
    takesOver = gently;
  }

  public void switchConnected(long switchId, List<Integer> portsThatAreUp) {
    switchDisconnected(switchId);
    TableChoice choice = choices.getOrDefault(switchId, TableChoice.NONE);
    ManagedSwitch device =
        new ManagedSwitch(switchId, out, () -> ++lastToken, choice, forwarding.policy());
    if (takesOver) {
      takesOver = false;
      takeover = new Takeover();
    }
    devices.put(switchId, device);
    topology.addSwitch(switchId);
    if (takeover != null && takeover.isWaiting()) {
      takeover.switchCame();
      device.inherit();
    } else {
      device.start(forwarding.policyVersion());
    }
    discovery.portsCameUp(switchId, portsThatAreUp, device::checkpointThen);
  }

  public void switchDisconnected(long switchId) {
    ManagedSwitch device = devices.remove(switchId);
    if (device != null) {
      topology.removeSwitch(switchId);
      forwarding.forget(device);
    }
  }

  /** A port that was deleted is down. */
  public void portChanged(long switchId, int port, boolean up) {
    if (up) {
      device(switchId)
          .ifPresent(
              device -> discovery.portsCameUp(switchId, List.of(port), device::checkpointThen));
    } else {
      topology.removePort(new SwitchPort(switchId, port));
    }
  }

  public void packetIn(long switchId, int inPort, byte[] frame) {
    ManagedSwitch device = devices.get(switchId);
    if (device == null || frame.length < ETHERNET_HEADER_BYTES) {
      return;
    }
    SwitchPort from = new SwitchPort(switchId, inPort);
    long[] key = PacketParser.keyOf(frame, inPort);
    if (Field.ETH_TYPE.get(key) == EtherType.LLDP) {
      discovery.lldpArrived(from, frame);
    } else {
      device.countPunt();
      forwarding.answer(device, from, key, frame);
    }
  }

  /** The answer to {@link Switches#checkpoint}; no reports if the switch lacks the extension. */
  public void checkpointReached(long switchId, long token, List<TableReport> reports) {
    device(switchId).ifPresent(device -> device.checkpointReached(token, List.copyOf(reports)));
  }

  public void flowRefused(long switchId, Flow flow, String cause) {
    device(switchId).ifPresent(device -> device.refused(flow, cause));
  }

  /** Puts in force a policy that passed {@link PolicyCheck}. Versions rise. */
  public void policyChanged(Policy policy, long version) {
    endTakeover();
    forwarding.usePolicy(policy, version, devices.values());
  }

  /** Sets a switch's filter and engine, now or when it connects. */
  public void tableChosen(long switchId, TableChoice choice) {
    choices.put(switchId, choice);
    device(switchId).ifPresent(device -> device.choose(choice));
  }

  /** Lets time pass, on any clock that is not negative and never runs back. */
  public void tick(long nowMillis) {
    if (takeover != null && takeover.tick(devices.values())) {
      endTakeover();
    }
    discovery.tick(nowMillis, devices.keySet());
    forwarding.tick(nowMillis, devices.values());
    devices.values().forEach(device -> device.tick(nowMillis));
  }

  /** The connected switches, by id. */
  public List<SwitchStatus> status() {
    return devices.values().stream().map(device -> device.status(topology)).toList();
  }

  /** The entries that a switch caches, oldest first. */
  public List<Flow> cachedFlows(long switchId) {
    return device(switchId).stream()
        .flatMap(device -> device.cache().entries().stream())
        .map(CachedEntry::flow)
        .toList();
  }

  /** A look at a switch's table, if the switch is connected and has told the table's size. */
  public Optional<Inspection> inspect(long switchId) {
    return device(switchId)
        .filter(ManagedSwitch::isSized)
        .map(device -> new Inspection(switchId, device.table(), topology, device.cache()));
  }

  private void endTakeover() {
    takeover = null;
    devices.values().stream()
        .filter(ManagedSwitch::isInherited)
        .forEach(device -> device.start(forwarding.policyVersion()));
  }

  private Optional<ManagedSwitch> device(long switchId) {
    return Optional.ofNullable(devices.get(switchId));
  }
}
