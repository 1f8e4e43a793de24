package io.bloomgate.core;

import io.bloomgate.core.SimulatedNetwork.Arrival;
import io.bloomgate.core.delivery.FloodPlan;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.SwitchFacts;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.rules.lists.PolicyDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * A network whose switches several controllers share. What they tell each other goes into one log,
 * as it does in the datastore, and each reads that at a pace of its own.
 */
final class SharedNetwork extends SimulatedNetwork implements Peers {
  private static final class Node {
    Controller controller;
    Sharing sharing;
    long secret;
    int read;
  }

  /** Whether nobody can read the log, as while the datastore has no leader. */
  boolean stalled;

  private final List<Node> nodes = new ArrayList<>();
  private final Map<Long, Node> owners = new HashMap<>();
  private final List<Consumer<Sharing>> log = new ArrayList<>();
  private final Random pace;
  private long secrets;

  SharedNetwork(int size, long seed) {
    pace = new Random(seed);
    for (int i = 0; i < size; i++) {
      nodes.add(new Node());
      restart(i);
    }
    elect(0);
  }

  /** The node dies, and comes back knowing only the log. Its switches have no controller. */
  void restart(int place) {
    Node node = nodes.get(place);
    owners.keySet().stream()
        .filter(id -> owners.get(id).equals(node))
        .forEach(id -> at(id).hangUp());
    node.secret = ++secrets;
    node.controller = new Controller(node.secret);
    node.sharing = node.controller.shareWith(this, node.secret);
    node.controller.policyChanged(new Pins(book.inForce()));
    node.controller.tick(now);
    node.read = 0;
    Set<Long> all = nodes.stream().map(each -> each.secret).collect(Collectors.toSet());
    log.add(sharing -> sharing.trust(all));
    catchUp(node);
  }

  void elect(int place) {
    nodes.forEach(node -> node.sharing.planFloods(node.equals(nodes.get(place))));
  }

  int ownerOf(long id) {
    return nodes.indexOf(owners.get(id));
  }

  /** Gives a switch to a node, from whichever had it. */
  void serve(long id, int place) {
    Optional.ofNullable(owners.put(id, nodes.get(place)))
        .ifPresent(old -> old.controller.switchDisconnected(id));
    at(id).hangUp();
    at(id).connect();
  }

  @Override
  void enforce(PolicyDocument policy, long version) {
    Pins pins = new Pins(book.replace(policy, version));
    controllers().forEach(each -> each.policyChanged(pins));
  }

  @Override
  Controller controllerOf(long id) {
    return owners.get(id).controller;
  }

  @Override
  List<Controller> controllers() {
    return nodes.stream().map(node -> node.controller).toList();
  }

  @Override
  List<Arrival> pass(long millis) {
    List<Arrival> arrivals = new ArrayList<>(super.pass(0));
    for (long passed = 0; passed < millis; passed += Controller.TICK_MILLIS) {
      nodes.stream()
          .filter(node -> !stalled && (pace.nextBoolean() || now % 200 == 0))
          .forEach(this::catchUp);
      arrivals.addAll(super.pass(Controller.TICK_MILLIS));
    }
    return arrivals;
  }

  private void catchUp(Node node) {
    while (node.read < log.size()) {
      log.get(node.read++).accept(node.sharing);
    }
  }

  @Override
  public void switchChanged(SwitchFacts facts) {
    log.add(sharing -> sharing.switchChanged(facts));
  }

  @Override
  public void switchLeft(long switchId) {
    log.add(sharing -> sharing.switchLeft(switchId));
  }

  @Override
  public void hostChanged(Hosts.Host host) {
    log.add(sharing -> sharing.hostChanged(host));
  }

  @Override
  public void hostLeft(long host) {
    log.add(sharing -> sharing.hostLeft(host));
  }

  @Override
  public void floodsPlanned(FloodPlan plan) {
    log.add(sharing -> sharing.floodsPlanned(plan));
  }
}
