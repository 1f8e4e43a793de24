package io.bloomgate.core;

import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.topology.PacketSender;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.packet.Fragments;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Sends each punted packet on its way. */
final class Forwarding {
  private static final int MAX_HELD = 4_096;
  private static final long STRAY_MILLIS = 300;

  private record Stray(Punt punt, List<Action> actions, long until) {}

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and not worth a copy.
  record Punt(ManagedSwitch device, int table, SwitchPort from, long[] key, byte[] frame) {}

  private final PacketSender out;
  private final Delivery delivery;

  /** Packets of switches that are being surveyed, and of ports that have yet to be probed. */
  private final Map<ManagedSwitch, Deque<Punt>> held = new LinkedHashMap<>();

  private int heldCount;

  /**
   * Packets that have passed the policy, for a host that another controller may be about to tell
   * of.
   */
  private final Deque<Stray> strays = new ArrayDeque<>();

  private long now;

  Forwarding(PacketSender out, Delivery delivery) {
    this.out = out;
    this.delivery = delivery;
  }

  void forget(ManagedSwitch device) {
    Deque<Punt> punts = held.remove(device);
    heldCount -= punts == null ? 0 : punts.size();
    strays.removeIf(stray -> stray.punt().device().equals(device));
  }

  /** Sends on the strays whose hosts are now known, and searches for those whose time is up. */
  void retryStrays(long nowMillis) {
    now = nowMillis;
    List<Stray> waiting = List.copyOf(strays);
    strays.clear();
    waiting.forEach(stray -> send(stray.punt(), stray.actions(), stray.until()));
  }

  /** The packets that were held, to be tried again. */
  List<Punt> takeHeld() {
    List<Punt> punts = held.values().stream().flatMap(Deque::stream).toList();
    held.clear();
    heldCount = 0;
    return punts;
  }

  void answer(Punt punt, boolean wasHeld) {
    Topology.Role role = delivery.topology().roleOf(punt.from());
    if (!punt.device().isReady() || role == Topology.Role.UNDECIDED) {
      hold(punt);
    } else if (role != Topology.Role.EDGE && role != Topology.Role.LINK) {
      return;
    } else if (punt.table() == Layout.LEARNING_TABLE) {
      delivery.learn(punt.from(), punt.key());
    } else if (punt.table() == Layout.DELIVERY_TABLE) {
      deliverPastThePolicy(punt);
    } else if (role == Topology.Role.EDGE) {
      decide(punt);
    } else if (!wasHeld || !Hosts.isGroup(Hosts.id(punt.key(), Field.ETH_DST))) {
      // A held flood came while the far end took this link for an edge, and others have it already.
      delivery.learn(punt.from(), punt.key());
      carryOut(punt, Decision.inTransit(Match.ANY));
    }
  }

  /** The switch that holds most gives way, so that one which is stuck cannot take all the room. */
  private void hold(Punt punt) {
    held.computeIfAbsent(punt.device(), device -> new ArrayDeque<>()).add(punt);
    if (heldCount < MAX_HELD) {
      heldCount++;
    } else {
      Collections.max(held.values(), Comparator.comparingInt(Deque::size)).removeLast();
    }
  }

  private void decide(Punt punt) {
    if (!Fragments.hidesHeaders(punt.key())) {
      delivery.learn(punt.from(), punt.key());
      carryOut(punt, punt.device().decide(punt.key()));
    }
  }

  private void carryOut(Punt punt, Decision decision) {
    ManagedSwitch device = punt.device();
    List<Action> actions = decision.actions();
    boolean needsTables = device.layout() == Layout.EXTERNAL && Layout.forwardAt(actions) >= 0;
    if ((needsTables || decision.limit().isPresent())
        && device.resubmit(decision, punt.key(), punt.frame())) {
      return;
    }
    if (!device.count(decision, punt.frame().length) || needsTables) {
      return;
    }
    // The entry goes first, so that whoever gets this packet knows that the next will hit.
    if (!decision.isTransit() || device.layout() == Layout.COMBINED) {
      device.install(decision, punt.key());
    }
    send(punt, actions);
  }

  /** A switch lacks the host's entry, and others on the path may lack it too. */
  private void deliverPastThePolicy(Punt punt) {
    long host = Hosts.id(punt.key(), Field.ETH_DST);
    SwitchPort place = delivery.hosts().placeOf(host);
    if (delivery.portTo(punt.from().switchId(), host) == Topology.NO_PORT
        || delivery.topology().isRemote(place.switchId())) {
      send(punt, Policy.FORWARD);
    } else if (!place.equals(punt.from())) {
      List<Action> output = List.of(Action.Output.to(place.port()));
      out.sendPacket(place.switchId(), Port.CONTROLLER, output, punt.frame());
    }
  }

  private void send(Punt punt, List<Action> actions) {
    send(punt, actions, now + STRAY_MILLIS);
  }

  private void send(Punt punt, List<Action> actions, long waitUntil) {
    SwitchPort from = punt.from();
    List<Action> resolved = delivery.resolve(from.switchId(), actions, punt.key());
    if (resolved == null
        && delivery.topology().hasRemoteSwitches()
        && now < waitUntil
        && strays.size() < MAX_HELD) {
      strays.add(new Stray(punt, actions, waitUntil));
    } else if (resolved == null) {
      delivery.search(from, actions, punt.key(), punt.frame(), out);
    } else if (!resolved.isEmpty()) {
      out.sendPacket(from.switchId(), from.port(), resolved, punt.frame());
    }
  }
}
