package io.bloomgate.tables.control;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.zip.CRC32C;

/** Delivers frames straight to edge ports, never over a link, so that no loop can multiply them. */
final class Flooder {
  private static final long REMEMBER_MILLIS = 2_000;
  private static final int REMEMBER_FRAMES = 4_096;

  private record Origin(SwitchPort port, long millis) {}

  private final Switches out;
  private final Topology topology;
  private final SequencedMap<Long, Origin> recent = new LinkedHashMap<>();

  Flooder(Switches out, Topology topology) {
    this.out = out;
    this.topology = topology;
  }

  /** Sends a frame to every other host, rewritten as the actions before their forward say. */
  void flood(SwitchPort from, List<Action> intent, byte[] frame, long now) {
    recent.putLast(checksum(frame), new Origin(from, now));
    if (recent.size() > REMEMBER_FRAMES) {
      recent.pollFirstEntry();
    }
    // A rule's own outputs name ports of the first switch alone.
    List<Action> elsewhere = new ArrayList<>(intent.subList(0, Paths.forwardAt(intent) + 1));
    elsewhere.removeIf(Action.Output.class::isInstance);
    for (long switchId : topology.reachableFrom(from.switchId())) {
      List<Integer> ports = new ArrayList<>(topology.edgePorts(switchId));
      if (switchId == from.switchId()) {
        ports.remove(Integer.valueOf(from.port()));
        out.sendPacket(switchId, from.port(), Paths.forwardingTo(intent, ports), frame);
      } else if (!ports.isEmpty()) {
        out.sendPacket(switchId, Port.CONTROLLER, Paths.forwardingTo(elsewhere, ports), frame);
      }
    }
  }

  /** Whether a frame just flooded has come back, over a link that still passes for an edge. */
  boolean isEcho(SwitchPort at, byte[] frame, long now) {
    while (!recent.isEmpty() && now - recent.firstEntry().getValue().millis() > REMEMBER_MILLIS) {
      recent.pollFirstEntry();
    }
    Origin origin = recent.isEmpty() ? null : recent.get(checksum(frame));
    return origin != null && !origin.port().equals(at);
  }

  private static long checksum(byte[] frame) {
    CRC32C crc = new CRC32C();
    crc.update(frame);
    return (long) frame.length << 32 | crc.getValue();
  }
}
