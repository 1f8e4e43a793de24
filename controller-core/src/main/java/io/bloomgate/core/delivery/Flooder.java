package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.PacketSender;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Port;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.zip.CRC32C;

/** Delivers frames straight to edge ports, never over a link, so that no loop can multiply them. */
public final class Flooder {
  private static final long REMEMBER_MILLIS = 2_000;
  private static final int REMEMBER_FRAMES = 4_096;

  private record Origin(SwitchPort port, long millis) {}

  private final PacketSender out;
  private final Topology topology;
  private final SequencedMap<Long, Origin> recent = new LinkedHashMap<>();

  public Flooder(PacketSender out, Topology topology) {
    this.out = out;
    this.topology = topology;
  }

  /** Sends a frame to every other host, rewritten as the actions before their forward say. */
  public void flood(SwitchPort from, List<Action> intent, long[] key, byte[] frame, long now) {
    remember(checksum(frame), new Origin(from, now));
    // A rule's own outputs name ports of the first switch alone.
    List<Action> elsewhere = new ArrayList<>(intent.subList(0, Paths.forwardAt(intent) + 1));
    elsewhere.removeIf(Action.Output.class::isInstance);
    if (elsewhere.size() > 1) {
      // The switches do the rewriting, so such a frame can be known again only by its fields.
      remember(checksum(rewritten(key, elsewhere), frame.length), new Origin(from, now));
    }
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
  public boolean isEcho(SwitchPort at, long[] key, byte[] frame, long now) {
    while (!recent.isEmpty() && now - recent.firstEntry().getValue().millis() > REMEMBER_MILLIS) {
      recent.pollFirstEntry();
    }
    return !recent.isEmpty()
        && (enteredElsewhere(checksum(frame), at)
            || enteredElsewhere(checksum(key, frame.length), at));
  }

  private boolean enteredElsewhere(long checksum, SwitchPort at) {
    Origin origin = recent.get(checksum);
    return origin != null && !origin.port().equals(at);
  }

  private void remember(long checksum, Origin origin) {
    recent.putLast(checksum, origin);
    if (recent.size() > REMEMBER_FRAMES) {
      recent.pollFirstEntry();
    }
  }

  private static long[] rewritten(long[] key, List<Action> actions) {
    long[] after = key.clone();
    for (Action action : actions) {
      if (action instanceof Action.SetField set) {
        set.field().set(after, set.high(), set.low());
      }
    }
    return after;
  }

  /** Of a frame's fields and length, whatever its port. It equals no checksum of bytes. */
  private static long checksum(long[] key, int length) {
    long[] fields = key.clone();
    Field.IN_PORT.set(fields, length);
    Field.IN_PHY_PORT.set(fields, 0);
    ByteBuffer bytes = ByteBuffer.allocate(fields.length * Long.BYTES);
    bytes.asLongBuffer().put(fields);
    return ~checksum(bytes.array());
  }

  private static long checksum(byte[] frame) {
    CRC32C crc = new CRC32C();
    crc.update(frame);
    return (long) frame.length << 32 | crc.getValue();
  }
}
