package io.bloomgate.core.topology;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Sends probes out of every port, and tells the topology what came of them. */
public final class Discovery {
  public static final long PROBE_EVERY_MILLIS = 1_000;

  /**
   * How long a new port's first probe has to arrive, once its switch has confirmed sending it. It
   * is counted in ticks, because after a stall the probe may still be waiting to be read.
   */
  public static final long FIRST_PROBE_TICKS = 4;

  private final PacketSender out;
  private final Topology topology;
  private final LinkProbes probes;
  private final Map<SwitchPort, Long> deadlines = new HashMap<>();
  private long ticks;
  private long nextRound = Long.MIN_VALUE;

  public Discovery(PacketSender out, Topology topology, long secret) {
    this.out = out;
    this.topology = topology;
    this.probes = new LinkProbes(secret);
  }

  public void portsCameUp(long switchId, List<Integer> numbers, Consumer<Runnable> onceSent) {
    List<SwitchPort> added =
        numbers.stream()
            .filter(Port::isPhysical)
            .map(number -> new SwitchPort(switchId, number))
            .filter(topology::addPort)
            .toList();
    if (!added.isEmpty()) {
      added.forEach(deadlines::remove);
      added.forEach(this::probe);
      onceSent.accept(() -> added.forEach(port -> deadlines.put(port, ticks + FIRST_PROBE_TICKS)));
    }
  }

  public void lldpArrived(SwitchPort at, byte[] frame) {
    probes.senderOf(frame).ifPresent(from -> topology.probeArrived(from, at));
  }

  public void tick(long now, Iterable<Long> switchIds) {
    ticks++;
    for (SwitchPort port : List.copyOf(deadlines.keySet())) {
      if (deadlines.get(port) < ticks) {
        deadlines.remove(port);
        topology.probeTimedOut(port);
      }
    }
    if (now >= nextRound) {
      nextRound = now + PROBE_EVERY_MILLIS;
      for (long switchId : switchIds) {
        topology.ports(switchId).forEach(port -> probe(new SwitchPort(switchId, port)));
      }
    }
  }

  private void probe(SwitchPort port) {
    topology.probeSent(port);
    List<Action> output = List.of(Action.Output.to(port.port()));
    out.sendPacket(port.switchId(), Port.CONTROLLER, output, probes.frameFrom(port));
  }
}
