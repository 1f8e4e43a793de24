package io.bloomgate.core.topology;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.Stream;

/** Sends probes out of every port, and tells the topology what came of them. */
public final class Discovery {
  public static final long PROBE_EVERY_MILLIS = 1_000;

  /**
   * How long a new port's first probe has to arrive, once its switch has confirmed sending it. It
   * is counted in ticks, because after a stall the probe may still be waiting to be read.
   */
  public static final long FIRST_PROBE_TICKS = 4;

  /** Another controller must get the probe, and answer it with one of its own. */
  private static final long FIRST_PROBE_TICKS_AMONG_OTHERS = 12;

  private final PacketSender out;
  private final Topology topology;
  private final LinkProbes probes;
  private final Map<SwitchPort, Long> deadlines = new HashMap<>();
  private List<LinkProbes> trusted = List.of();
  private long ticks;
  private long nextRound = Long.MIN_VALUE;

  public Discovery(PacketSender out, Topology topology, long secret) {
    this.out = out;
    this.topology = topology;
    this.probes = new LinkProbes(secret);
  }

  /**
   * Probes a switch's ports, and starts the clock of those that are undecided.
   *
   * @param onceSent runs something when the switch has confirmed sending the probes
   */
  public void probeFirst(long switchId, Collection<Integer> numbers, Consumer<Runnable> onceSent) {
    List<SwitchPort> ports = numbers.stream().map(port -> new SwitchPort(switchId, port)).toList();
    ports.forEach(deadlines::remove);
    ports.forEach(port -> probe(port, topology.isShared()));
    long patience = topology.isShared() ? FIRST_PROBE_TICKS_AMONG_OTHERS : FIRST_PROBE_TICKS;
    onceSent.accept(() -> ports.forEach(port -> deadlines.put(port, ticks + patience)));
  }

  /** There are other controllers, which sign their probes with these secrets. */
  public void trust(Set<Long> secrets) {
    topology.expectOthers();
    trusted = secrets.stream().map(LinkProbes::new).toList();
  }

  /** A probe from a switch that is not {@code managed} was late, and makes no link. */
  public void lldpArrived(SwitchPort at, byte[] frame, LongPredicate managed) {
    BiConsumer<SwitchPort, SwitchPort> arrived =
        LinkProbes.isBroadcast(frame) ? topology::broadcastArrived : topology::probeArrived;
    Optional<SwitchPort> sender =
        Stream.concat(Stream.of(probes), trusted.stream())
            .flatMap(signer -> signer.senderOf(frame).stream())
            .filter(from -> managed.test(from.switchId()))
            .findFirst();
    sender.ifPresent(from -> arrived.accept(from, at));
    if (sender.isPresent()
        && LinkProbes.asks(frame)
        && !topology.isLocal(sender.get().switchId())) {
      probe(at, false);
    }
  }

  public void tick(long now) {
    ticks++;
    for (SwitchPort port : List.copyOf(deadlines.keySet())) {
      if (deadlines.get(port) < ticks) {
        deadlines.remove(port);
        topology.probeTimedOut(port);
      }
    }
    if (now >= nextRound) {
      nextRound = now + PROBE_EVERY_MILLIS;
      for (long switchId : topology.localSwitches()) {
        for (int number : topology.roles(switchId).keySet()) {
          topology.probeSent(new SwitchPort(switchId, number));
          probe(new SwitchPort(switchId, number), false);
        }
      }
    }
  }

  private void probe(SwitchPort port, boolean asks) {
    List<Action> output = List.of(Action.Output.to(port.port()));
    out.sendPacket(port.switchId(), Port.CONTROLLER, output, probes.frameFrom(port, false, asks));
    if (topology.mayLeadToBridge(port)) {
      out.sendPacket(port.switchId(), Port.CONTROLLER, output, probes.frameFrom(port, true, asks));
    }
  }
}
