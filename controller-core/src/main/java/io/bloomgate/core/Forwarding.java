package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.delivery.Flooder;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.Paths;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.Cookies;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.sync.Switches;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** Sends each punted packet on its way, and keeps the switches' entries true to the policy. */
final class Forwarding {
  private static final int MAX_HELD = 4_096;
  private static final Mask IN_PORT =
      Match.builder().exact(Field.IN_PORT, 0).build().pattern().mask();
  private static final List<Field> CARRIED_BY =
      List.of(Field.IN_PORT, Field.ETH_TYPE, Field.ETH_DST);

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and not worth a copy.
  private record Punt(ManagedSwitch device, SwitchPort from, long[] key, byte[] frame) {}

  private final Switches out;
  private final Topology topology;
  private final Hosts hosts = new Hosts();
  private final Paths paths;
  private final Flooder flooder;

  /** Packets from ports of which discovery has yet to say whether they are edges. */
  private final Queue<Punt> held = new ArrayDeque<>();

  private PolicyInForce policy = new PolicyInForce(Policy.OPEN, 0);
  private Pins pins = new Pins(policy);
  private long pathsChecked;
  private long now;

  Forwarding(Switches out, Topology topology) {
    this.out = out;
    this.topology = topology;
    this.paths = new Paths(topology, hosts);
    this.flooder = new Flooder(out, topology);
  }

  PolicyInForce policy() {
    return policy;
  }

  long policyVersion() {
    return policy.version();
  }

  void answer(ManagedSwitch device, SwitchPort from, long[] key, byte[] frame) {
    answer(new Punt(device, from, key, frame));
  }

  /** Puts a policy in force, and deletes the entries that it would not have made. */
  void usePolicy(Policy replacement, long version, Iterable<ManagedSwitch> devices) {
    policy = new PolicyInForce(replacement, version);
    pins = new Pins(policy);
    for (ManagedSwitch device : devices) {
      device.usePolicy(policy);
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
      devices.forEach(device -> device.cache().removeIf(entry -> !isOnItsPath(device, entry)));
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
        if (!PolicyInForce.bypassesPolicy(punt.key())) {
          carryOut(punt, Decision.inTransit(Match.ANY).fixing(CARRIED_BY, punt.key()));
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
    if (PolicyInForce.bypassesPolicy(punt.key())) {
      deliverDirectly(punt);
      return;
    }
    Decision decision = punt.device().cache().decide(punt.key(), IN_PORT);
    if (Paths.forwardAt(decision.actions()) >= 0) {
      decision = decision.fixing(List.of(Field.ETH_DST), punt.key());
    }
    if (!carryOut(punt, decision)) {
      flooder.flood(punt.from(), decision.actions(), punt.key(), punt.frame(), now);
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
  private boolean carryOut(Punt punt, Decision decision) {
    ManagedSwitch device = punt.device();
    long[] key = punt.key();
    List<Action> actions = paths.resolve(device.id(), decision.actions(), Field.ETH_DST.get(key));
    if (actions == null) {
      return false;
    }
    // The entry goes first, so that whoever gets this packet knows that the next will hit.
    long cookie = policy.version() | (decision.isTransit() ? Cookies.TRANSIT : 0);
    device.install(new CachedEntry(decision, Instructions.applying(actions), cookie), key);
    if (!actions.isEmpty()) {
      out.sendPacket(device.id(), punt.from().port(), actions, punt.frame());
    }
    return true;
  }

  private boolean isOnItsPath(ManagedSwitch device, CachedEntry entry) {
    long[] key = entry.pattern().toKey(Keys.WORDS);
    SwitchPort from = new SwitchPort(device.id(), (int) Field.IN_PORT.get(key));
    List<Action> actions =
        paths.resolve(device.id(), entry.decision().actions(), Field.ETH_DST.get(key));
    return topology.roleOf(from) == (entry.isTransit() ? Topology.Role.LINK : Topology.Role.EDGE)
        && entry.flow().instructions().apply().equals(actions);
  }
}
