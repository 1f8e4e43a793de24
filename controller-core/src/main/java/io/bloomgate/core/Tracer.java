package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.filters.Probe;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.classify.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.LongFunction;

/** Follows one packet through the controller's copies. */
final class Tracer {
  private final Delivery delivery;
  private final long[] key;
  private final List<String> stages = new ArrayList<>();
  private final StringJoiner filledIn = new StringJoiner(",");
  private ManagedSwitch device;

  Tracer(ManagedSwitch device, Delivery delivery, long[] key) {
    this.device = device;
    this.delivery = delivery;
    this.key = key.clone();
  }

  /** A packet that names no port enters where its sender is, which may be another switch. */
  Trace follow(LongFunction<Optional<ManagedSwitch>> switches) {
    Optional<Hosts.Host> sender = fillIn(Field.ETH_SRC);
    fillIn(Field.ETH_DST);
    if (Field.IN_PORT.get(key) == 0) {
      enter(sender.map(Hosts.Host::place), switches);
    }
    if (filledIn.length() > 0) {
      stages.add("Filled in: " + filledIn);
    }
    boolean meetsPolicy = role() == Topology.Role.EDGE && !isLldp();
    Optional<Decision> decision =
        meetsPolicy ? Optional.of(device.cache().preview(key)) : Optional.empty();
    Entry hit = search(decision);
    if (hit == null || hit.flow().instructions().equals(Layout.PUNT)) {
      punt(decision);
    } else {
      carryOut(hit.flow().instructions());
    }
    return new Trace(stages, decision.flatMap(Tracer::ruleOf));
  }

  /** The rule that made a decision, unless it is the controller's own for ARP and the like. */
  static Optional<String> ruleOf(Decision decision) {
    return decision.rule().map(Rule::name).filter(name -> !name.equals(PolicyInForce.LET_BY));
  }

  private Optional<Hosts.Host> fillIn(Field address) {
    if (address.get(key) != 0) {
      return delivery.hosts().find(Hosts.id(key, address));
    }
    Optional<Hosts.Host> known = delivery.hosts().findByIp(key, address == Field.ETH_SRC);
    known.ifPresent(
        host -> {
          address.set(key, host.mac());
          filledIn.add(address.label() + "=" + Addresses.formatMac(host.mac()));
          if (Field.VLAN_VID.get(key) == 0 && host.vlan().isPresent()) {
            Field.VLAN_VID.set(key, Field.VLAN_PRESENT | host.vlan().getAsInt());
            filledIn.add("dl_vlan=" + host.vlan().getAsInt());
          }
        });
    return known;
  }

  private void enter(Optional<SwitchPort> sender, LongFunction<Optional<ManagedSwitch>> switches) {
    Optional<ManagedSwitch> first = sender.flatMap(place -> switches.apply(place.switchId()));
    int port =
        first.isPresent()
            ? sender.orElseThrow().port()
            : delivery.topology().edgePorts(device.id()).stream().findFirst().orElse(1);
    if (first.isPresent() && first.get().id() != device.id()) {
      device = first.get();
      stages.add("Traced at switch " + name(device.id()) + ", where its sender is");
    }
    Field.IN_PORT.set(key, Integer.toUnsignedLong(port));
    filledIn.add("in_port=" + Integer.toUnsignedString(port));
  }

  private Entry search(Optional<Decision> decision) {
    int probe = device.table().probe(key);
    boolean passed = Probe.passed(probe);
    String filter = device.table().settings().filter().name();
    stages.add(
        "Filter %s: %s (words read: %d)"
            .formatted(filter, passed ? "maybe" : "no", Probe.wordsRead(probe)));
    Entry hit = passed ? device.table().search(key) : null;
    if (hit != null) {
      String match = RuleText.formatMatch(hit.flow().match());
      stages.add("TCAM: hit " + match + " for " + reasonFor(hit, decision));
    } else if (passed) {
      stages.add(filter.equals("none") ? "TCAM: miss" : "TCAM: miss, a false positive");
    } else {
      stages.add("TCAM: not searched, as no entry is cached for such a packet");
    }
    return hit;
  }

  private String reasonFor(Entry hit, Optional<Decision> decision) {
    if (hit instanceof CachedEntry || hit.priority() > SwitchCache.PRIORITY) {
      return Inspection.reasonFor(hit);
    }
    if (hit.flow().instructions().equals(Layout.PUNT)) {
      return "a guard, which keeps the packet from a pinned rule below";
    }
    return decision
        .filter(made -> ruleOf(made).isPresent())
        .map(made -> "the pinned " + made.reason())
        .orElseGet(() -> Inspection.reasonFor(hit));
  }

  private void punt(Optional<Decision> decision) {
    if (decision.isPresent()) {
      List<Action> actions = decision.get().actions();
      stages.add(
          "Controller: "
              + RuleText.formatActions(decision.get().source().rule().actions())
              + ", by "
              + decision.get().reason());
      deliver(actions);
    } else if (isLldp()) {
      stages.add("Controller: LLDP ends here");
    } else if (role() == Topology.Role.LINK) {
      stages.add("Controller: forward, as the policy was applied where the packet entered");
      deliver(Policy.FORWARD);
    } else {
      stages.add(
          "Controller: port %d is not known to lead to a host or a switch; choose another with in_port"
              .formatted(Field.IN_PORT.get(key)));
    }
  }

  private void carryOut(Instructions instructions) {
    List<Action> actions = new ArrayList<>(instructions.apply());
    actions.addAll(instructions.gotoTable() == Instructions.NO_TABLE ? List.of() : Policy.FORWARD);
    List<Action> resolved =
        device.layout() == Layout.EXTERNAL ? null : delivery.resolve(device.id(), actions, key);
    stages.add("Actions: " + RuleText.formatActions(resolved == null ? actions : resolved));
    deliver(actions);
  }

  private void deliver(List<Action> actions) {
    if (Layout.forwardAt(actions) < 0) {
      return;
    }
    long host = Hosts.id(Layout.asForwarded(actions, key), Field.ETH_DST);
    SwitchPort place = delivery.hosts().placeOf(host);
    String way;
    if (device.layout() == Layout.EXTERNAL) {
      way = "table 1, which is another application's";
    } else if (Hosts.isGroup(host)) {
      way = "flooded, as eth_dst is a group's";
    } else if (place == null) {
      way = "no path, as no known host has that address; the controller would flood the packet";
    } else if (delivery.portTo(device.id(), host) == Topology.NO_PORT) {
      way = "no path to switch " + name(place.switchId()) + ", where the receiver is";
    } else if (place.equals(entrance())) {
      way = "none, as the receiver is at the port where the packet came in";
    } else {
      way = pathTo(place);
    }
    stages.add("Delivery: " + way);
  }

  private String pathTo(SwitchPort place) {
    StringJoiner path = new StringJoiner(", then ", "out of ", "");
    long at = device.id();
    while (true) {
      int port = delivery.topology().nextPort(at, place);
      path.add("switch " + name(at) + " port " + Integer.toUnsignedString(port));
      SwitchPort next = delivery.topology().links(at).get(port);
      if (at == place.switchId() || next == null) {
        return path.toString();
      }
      at = next.switchId();
    }
  }

  private SwitchPort entrance() {
    return new SwitchPort(device.id(), (int) Field.IN_PORT.get(key));
  }

  private Topology.Role role() {
    return delivery.topology().roleOf(entrance());
  }

  private boolean isLldp() {
    return Field.ETH_TYPE.get(key) == EtherType.LLDP;
  }

  private static String name(long switchId) {
    return Long.toUnsignedString(switchId);
  }
}
