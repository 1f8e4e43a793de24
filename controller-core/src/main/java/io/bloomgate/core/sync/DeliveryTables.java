package io.bloomgate.core.sync;

import io.bloomgate.core.channel.FlowError;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.Slot;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.DeliveryEntries;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Flow;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The controller's copy of a switch's delivery and learning tables. */
final class DeliveryTables {
  /** The changes that may wait in the outbox before hosts are deferred. */
  private static final int MOST_BACKLOG = 64;

  private final long id;
  private final Delivery delivery;
  private final Outbox outbox;
  private final boolean metered;
  private final Consumer<FlowError> refused;
  private final Map<Slot, Flow> held = new LinkedHashMap<>();

  /**
   * Hosts whose entries wait for the switch to have time, while the controller delivers to them.
   * Hosts can come and move faster than a switch takes changes, and a policy would queue behind.
   */
  private final SequencedSet<Long> deferred = new LinkedHashSet<>();

  DeliveryTables(
      long id, Delivery delivery, Outbox outbox, boolean metered, Consumer<FlowError> refused) {
    this.id = id;
    this.delivery = delivery;
    this.outbox = outbox;
    this.metered = metered;
    this.refused = refused;
  }

  Map<Slot, Flow> held() {
    return Collections.unmodifiableMap(held);
  }

  /** Every entry that the tables should hold. */
  Map<Slot, Flow> wanted(Collection<Flow> routesSoFar) {
    Map<Slot, Flow> wanted = new LinkedHashMap<>();
    BiConsumer<Integer, Flow> want = (table, flow) -> wanted.put(Slot.of(table, flow), flow);
    DeliveryEntries.learning(metered).forEach(flow -> want.accept(Layout.LEARNING_TABLE, flow));
    DeliveryEntries.floods(delivery.floodPorts(id), metered)
        .forEach(flow -> want.accept(Layout.DELIVERY_TABLE, flow));
    delivery.hosts().ids().forEach(host -> entriesFor(host, want));
    if (delivery.isIncomplete()) {
      // These may lead through switches that are out of sight, which still follow the old paths.
      for (Flow route : routesSoFar) {
        SwitchPort port = new SwitchPort(id, DeliveryEntries.portOfRoute(route));
        if (delivery.topology().roleOf(port) == Topology.Role.LINK) {
          want.accept(Layout.DELIVERY_TABLE, route);
        }
      }
    }
    return wanted;
  }

  void adopt(Slot slot, Flow flow) {
    held.put(slot, flow);
  }

  /** Follows a change of the topology. */
  void update() {
    Map<Slot, Flow> wanted = wanted(held.values());
    wanted.forEach((slot, flow) -> put(slot.table(), flow));
    List.copyOf(held.keySet()).stream()
        .filter(slot -> !wanted.containsKey(slot))
        .forEach(this::remove);
  }

  /** Follows one host that has come, moved or gone. */
  void update(long host, Optional<SwitchPort> before) {
    if (before.isPresent() && before.get().switchId() == id) {
      remove(Slot.of(Layout.LEARNING_TABLE, DeliveryEntries.source(host, before.get().port())));
    }
    if (delivery.portTo(id, host) == Topology.NO_PORT) {
      remove(Slot.of(Layout.DELIVERY_TABLE, DeliveryEntries.route(host, Topology.NO_PORT)));
    }
    deferred.remove(host);
    if (outbox.backlog() < MOST_BACKLOG) {
      entriesFor(host, this::put);
    } else if (delivery.portTo(id, host) != Topology.NO_PORT) {
      remove(Slot.of(Layout.DELIVERY_TABLE, DeliveryEntries.route(host, Topology.NO_PORT)));
      deferred.add(host);
    }
  }

  /** Installs as many of the deferred hosts as the switch has time for. */
  void catchUp() {
    while (!deferred.isEmpty() && outbox.hasRoom()) {
      entriesFor(deferred.removeFirst(), this::put);
    }
  }

  private void entriesFor(long host, BiConsumer<Integer, Flow> taker) {
    int port = delivery.portTo(id, host);
    if (port != Topology.NO_PORT) {
      taker.accept(Layout.DELIVERY_TABLE, DeliveryEntries.route(host, port));
      if (delivery.hosts().placeOf(host).switchId() == id) {
        taker.accept(Layout.LEARNING_TABLE, DeliveryEntries.source(host, port));
      }
    }
  }

  private void put(int table, Flow flow) {
    Slot slot = Slot.of(table, flow);
    if (!flow.equals(held.put(slot, flow))) {
      outbox.add(
          table,
          flow,
          refusal -> {
            // What it was to replace is outdated, so that goes too. The controller then delivers.
            if (flow.equals(held.get(slot))) {
              remove(slot);
            }
            refused.accept(refusal);
          });
    }
  }

  private void remove(Slot slot) {
    Flow flow = held.remove(slot);
    if (flow != null) {
      outbox.delete(slot.table(), flow);
    }
  }
}
