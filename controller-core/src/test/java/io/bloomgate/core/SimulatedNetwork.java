package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.tables.TableSettings;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;

/** Real tables joined by imaginary cables, under a real controller, on a simulated clock. */
class SimulatedNetwork {
  static final String FILTER = TableSettings.DEFAULT_FILTER;

  /** A flow with this cookie is listed as one that the controller cannot read whole. */
  static final long UNREADABLE = 0x8000_0000_0000_0bADL;

  /** A frame that left by a port with no cable to another switch. */
  record Arrival(SwitchPort port, byte[] frame) {}

  final Map<Long, SimulatedSwitch> switches = new TreeMap<>();
  final Map<SwitchPort, SwitchPort> cables = new HashMap<>();
  final Map<SwitchPort, byte[]> probesSeenByHosts = new HashMap<>();
  Controller controller = new Controller(42);
  PolicyBook book = new PolicyBook();
  Runnable afterEachChange = () -> {};
  boolean losesProbes;

  /**
   * Whether each cable is a bridge of somebody else's, which keeps LLDP's own address to itself.
   */
  boolean cablesAreBridges;

  long now;

  private final Queue<Runnable> inFlight = new ArrayDeque<>();
  private final List<Arrival> arrived = new ArrayList<>();
  private boolean running = true;

  void cable(long one, int onePort, long other, int otherPort) {
    cables.put(new SwitchPort(one, onePort), new SwitchPort(other, otherPort));
    cables.put(new SwitchPort(other, otherPort), new SwitchPort(one, onePort));
  }

  /** A switch that has yet to connect. */
  SimulatedSwitch add(long id, int capacity) {
    switches.put(id, new SimulatedSwitch(id, capacity, this));
    return at(id);
  }

  void connect(long id, int capacity) {
    add(id, capacity).connect();
  }

  SimulatedSwitch at(long id) {
    return switches.get(id);
  }

  /** The one that serves a switch. */
  Controller controllerOf(long id) {
    return controller;
  }

  List<Controller> controllers() {
    return List.of(controller);
  }

  void stopController() {
    running = false;
    switches.values().forEach(SimulatedSwitch::hangUp);
  }

  /** One that knows nothing but the policy, and to which no switch is connected yet. */
  void startController(Policy policy) {
    running = true;
    controller = new Controller(43);
    book = new PolicyBook();
    enforce(policy, 1);
  }

  void enforce(Policy policy, long version) {
    enforce(PolicyDocument.of(policy), version);
  }

  void enforce(PolicyDocument policy, long version) {
    controller.policyChanged(new Pins(book.replace(policy, version)));
  }

  void setPort(long id, int port, boolean up) {
    if (up ? at(id).portsUp.add(port) : at(id).portsUp.remove(port)) {
      later(() -> (running ? controllerOf(id) : new Controller(0)).portChanged(id, port, up));
    }
  }

  /** A host sends a frame, which stays in flight until time passes. */
  void inject(long id, int port, byte[] frame) {
    later(() -> at(id).receive(port, frame));
  }

  List<Arrival> send(long id, int port, byte[] frame) {
    inject(id, port, frame);
    return pass(0);
  }

  /** Lets time pass, and returns what hosts got meanwhile. */
  List<Arrival> pass(long millis) {
    settle();
    for (long end = now + millis; now < end; now += Controller.TICK_MILLIS) {
      switches.values().forEach(SimulatedSwitch::tick);
      if (running) {
        controllers().forEach(each -> each.tick(now));
      }
      settle();
    }
    List<Arrival> arrivals = List.copyOf(arrived);
    arrived.clear();
    return arrivals;
  }

  SwitchStatus status(long id) {
    return controllerOf(id).status().stream()
        .filter(s -> s.switchId() == id)
        .findAny()
        .orElseThrow();
  }

  long punts() {
    return controllers().stream()
        .flatMap(each -> each.status().stream())
        .mapToLong(SwitchStatus::punts)
        .sum();
  }

  static List<SwitchPort> ports(List<Arrival> arrivals) {
    return arrivals.stream().map(Arrival::port).toList();
  }

  void later(Runnable event) {
    inFlight.add(event);
  }

  void emit(SwitchPort from, byte[] frame) {
    SwitchPort peer = cables.get(from);
    boolean isProbe = ByteBuffer.wrap(frame).getChar(12) == EtherType.LLDP;
    boolean lost = isProbe && (losesProbes || (cablesAreBridges && frame[0] == 1));
    if (peer != null) {
      if (!lost
          && switches.containsKey(peer.switchId())
          && at(peer.switchId()).portsUp.contains(peer.port())) {
        later(() -> at(peer.switchId()).receive(peer.port(), frame));
      }
    } else if (isProbe) {
      probesSeenByHosts.putIfAbsent(from, frame);
    } else {
      arrived.add(new Arrival(from, frame));
    }
  }

  private void settle() {
    for (int steps = 0; !inFlight.isEmpty(); steps++) {
      assertThat(steps).as("messages before the network fell quiet").isLessThan(300_000);
      inFlight.remove().run();
    }
  }
}
