package io.bloomgate.tables.control;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** Sends each punted packet on its way, and keeps the switches' entries true to the policy. */
final class Forwarding {
  private static final int MAX_HELD = 4_096;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and not worth a copy.
  private record Punt(ManagedSwitch device, SwitchPort from, long[] key, byte[] frame) {}

  private final Switches out;
  private final Topology topology;
  private final Hosts hosts = new Hosts();
  private final Paths paths;
  private final Flooder flooder;

  /** Packets from ports of which discovery has yet to say whether they are edges. */
  private final Queue<Punt> held = new ArrayDeque<>();

  private Decider decider = new Decider(Policy.OPEN, 0);
  private Pins pins = new Pins(Policy.OPEN);
  private long pathsChecked;
  private long now;

  Forwarding(Switches out, Topology topology) {
    this.out = out;
    this.topology = topology;
    this.paths = new Paths(topology, hosts);
    this.flooder = new Flooder(out, topology);
  }

  Decider decider() {
    return decider;
  }

  long policyVersion() {
    return decider.version();
  }

  void answer(ManagedSwitch device, SwitchPort from, long[] key, byte[] frame) {
    answer(new Punt(device, from, key, frame));
  }

  /** Puts a policy in force, and deletes the entries that it would not have made. */
  void usePolicy(Policy policy, long version, Iterable<ManagedSwitch> devices) {
    decider = new Decider(policy, version);
    pins = new Pins(policy);
    for (ManagedSwitch device : devices) {
      device.deleteIf(entry -> entry.portRole == Topology.Role.EDGE && !isUpheld(device, entry));
      device.retryPins();
      device.pin(pins, paths);
      device.policyChanged(version);
    }
  }

  void forget(ManagedSwitch device) {
    held.removeIf(punt -> punt.device() == device);
  }

  void tick(long nowMillis, Iterable<ManagedSwitch> devices) {
    now = nowMillis;
    if (pathsChecked != paths.version()) {
      pathsChecked = paths.version();
      devices.forEach(device -> device.deleteIf(entry -> !isOnItsPath(device, entry)));
    }
    devices.forEach(device -> device.pin(pins, paths));
    for (int left = held.size(); left > 0; left--) {
      answer(held.remove());
    }
  }

  private void answer(Punt punt) {
    switch (topology.roleOf(punt.from())) {
      case UNDECIDED -> {
        if (held.size() < MAX_HELD) {
          held.add(punt);
        }
      }
      case EDGE -> answerAtEdge(punt);
      case LINK -> {
        if (!Decider.bypassesPolicy(punt.key())) {
          carryOut(punt, Decider.inTransit(punt.key()), Topology.Role.LINK);
        }
      }
      case BLOCKED -> {}
    }
  }

  private void answerAtEdge(Punt punt) {
    if (flooder.isEcho(punt.from(), punt.key(), punt.frame(), now)) {
      return;
    }
    hosts.learn(Field.ETH_SRC.get(punt.key()), punt.from());
    if (Decider.bypassesPolicy(punt.key())) {
      deliverDirectly(punt);
      return;
    }
    Decision decision = decider.atEdge(punt.from().switchId(), punt.key());
    if (!carryOut(punt, decision, Topology.Role.EDGE)) {
      flooder.flood(punt.from(), decision.intent(), punt.key(), punt.frame(), now);
    }
  }

  private void deliverDirectly(Punt punt) {
    SwitchPort place = hosts.placeOf(Field.ETH_DST.get(punt.key()));
    if (place == null || topology.nextPort(punt.from().switchId(), place) == Topology.NO_PORT) {
      flooder.flood(punt.from(), Policy.FORWARD, punt.key(), punt.frame(), now);
    } else if (!place.equals(punt.from())) {
      List<Action> output = List.of(Action.Output.to(place.port()));
      out.sendPacket(place.switchId(), Port.CONTROLLER, output, punt.frame());
    }
  }

  /** Caches a decision and sends the packet on, unless its destination is unknown. */
  private boolean carryOut(Punt punt, Decision decision, Topology.Role role) {
    ManagedSwitch device = punt.device();
    long[] key = punt.key();
    List<Action> actions = paths.resolve(device.id(), decision.intent(), Field.ETH_DST.get(key));
    if (actions == null) {
      return false;
    }
    // The entry goes first, so that whoever gets this packet knows that the next will hit.
    long cookie = decider.version() | (role == Topology.Role.LINK ? Cookies.TRANSIT : 0);
    device.install(new CachedEntry(decision, actions, cookie, key, role));
    if (!actions.isEmpty()) {
      out.sendPacket(device.id(), punt.from().port(), actions, punt.frame());
    }
    return true;
  }

  private boolean isUpheld(ManagedSwitch device, CachedEntry entry) {
    Decision decision = decider.again(device.id(), entry.witness, entry.decision.match());
    return decision.intent().equals(entry.decision.intent())
        && decision.match().covers(entry.decision.match());
  }

  private boolean isOnItsPath(ManagedSwitch device, CachedEntry entry) {
    SwitchPort from = new SwitchPort(device.id(), (int) Field.IN_PORT.get(entry.witness));
    long destination = Field.ETH_DST.get(entry.witness);
    return topology.roleOf(from) == entry.portRole
        && entry.actions().equals(paths.resolve(device.id(), entry.decision.intent(), destination));
  }
}
