package io.bloomgate.agent.openflow.reply;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.rules.openflow.ActionCodec;
import io.bloomgate.rules.openflow.FlowStatistics;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** Writes the items of multipart replies. */
public final class Statistics {
  /** The value of a counter that the switch does not keep. */
  private static final long UNAVAILABLE = -1L;

  /** Weights, liveness, chaining and checks of chaining. */
  private static final int GROUP_CAPABILITIES = 0b1111;

  private static final int GROUP_TYPES = GroupMod.Type.values().length;

  /** Packets, and their bytes. */
  public record Count(long packets, long bytes) {
    public static final Count ZERO = new Count(0, 0);

    public Count plus(Count other) {
      return new Count(packets + other.packets, bytes + other.bytes);
    }

    void write(ByteBuf out) {
      out.writeLong(packets).writeLong(bytes);
    }
  }

  /** What a group or a meter has seen, in all and in each of its buckets or bands. */
  public record Usage(int id, int references, Count total, long ageNanos, List<Count> parts) {}

  private Statistics() {}

  public static void description(ByteBuf out, String software, String datapath) {
    Wire.writeText(out, "Bloomgate", 256);
    Wire.writeText(out, "Bloomgate switch agent", 256);
    Wire.writeText(out, software, 256);
    Wire.writeText(out, "None", 32);
    Wire.writeText(out, datapath, 256);
  }

  public static void flow(FlowStatistics flow, ByteBuf out) {
    out.writeShort(48 + flow.match().length + flow.instructions().length);
    Wire.writeDuration(out.writeByte(flow.tableId()).writeByte(0), flow.ageNanos());
    out.writeShort(flow.priority()).writeShort(flow.idleTimeout()).writeShort(flow.hardTimeout());
    out.writeShort(flow.flags()).writeInt(0).writeLong(flow.cookie()).writeLong(flow.packets());
    out.writeLong(flow.bytes()).writeBytes(flow.match()).writeBytes(flow.instructions());
  }

  public static void aggregate(ByteBuf out, Count total, int flows) {
    total.write(out);
    out.writeInt(flows).writeInt(0);
  }

  public static void table(ByteBuf out, int tableId, int entries, long lookups, long matches) {
    out.writeByte(tableId).writeZero(3).writeInt(entries).writeLong(lookups).writeLong(matches);
  }

  public static void port(ByteBuf out, int port, PortCounts counts, long ageNanos) {
    out.writeInt(port).writeInt(0);
    out.writeLong(counts.receivedPackets()).writeLong(counts.transmittedPackets());
    out.writeLong(counts.receivedBytes()).writeLong(counts.transmittedBytes());
    out.writeLong(counts.receiveDrops()).writeLong(counts.transmitDrops());
    out.writeLong(counts.receiveErrors()).writeLong(counts.transmitErrors());
    // Framing, overrun and CRC errors and collisions happen below a packet socket.
    out.writeLong(UNAVAILABLE).writeLong(UNAVAILABLE).writeLong(UNAVAILABLE).writeLong(UNAVAILABLE);
    Wire.writeDuration(out, ageNanos);
  }

  public static void queue(ByteBuf out, int port, int queue, Count sent, long ageNanos) {
    out.writeInt(port).writeInt(queue).writeLong(sent.bytes).writeLong(sent.packets).writeLong(0);
    Wire.writeDuration(out, ageNanos);
  }

  public static void group(Usage group, ByteBuf out) {
    out.writeShort(40 + 16 * group.parts.size()).writeShort(0);
    out.writeInt(group.id).writeInt(group.references).writeInt(0);
    writeCounts(group, out);
  }

  public static void meter(Usage meter, ByteBuf out) {
    out.writeInt(meter.id).writeShort(40 + 16 * meter.parts.size()).writeZero(6);
    out.writeInt(meter.references);
    writeCounts(meter, out);
  }

  private static void writeCounts(Usage usage, ByteBuf out) {
    usage.total.write(out);
    Wire.writeDuration(out, usage.ageNanos);
    usage.parts.forEach(part -> part.write(out));
  }

  @SuppressWarnings("EnumOrdinal") // The order is the wire's.
  public static void groupDescription(GroupMod group, ByteBuf out) {
    byte[] buckets = group.buckets().bytes();
    out.writeShort(8 + buckets.length).writeByte(group.type().ordinal()).writeByte(0);
    out.writeInt(group.groupId()).writeBytes(buckets);
  }

  public static void groupFeatures(ByteBuf out, int maxGroups) {
    out.writeInt((1 << GROUP_TYPES) - 1).writeInt(GROUP_CAPABILITIES);
    for (int type = 0; type < GROUP_TYPES; type++) {
      out.writeInt(maxGroups);
    }
    int actions = ActionCodec.TYPES.stream().mapToInt(type -> 1 << type).sum();
    for (int type = 0; type < GROUP_TYPES; type++) {
      out.writeInt(actions);
    }
  }

  public static void meterConfig(MeterMod meter, ByteBuf out) {
    out.writeShort(8 + 16 * meter.bands().size()).writeShort(meter.flags());
    out.writeInt(meter.meterId());
    for (MeterMod.Band band : meter.bands()) {
      out.writeShort(band.drops() ? MeterMod.Band.DROP : MeterMod.Band.DSCP_REMARK).writeShort(16);
      out.writeInt((int) band.rate()).writeInt((int) band.burst());
      out.writeByte(band.precedence()).writeZero(3);
    }
  }

  public static void meterFeatures(ByteBuf out, int maxMeters, int maxBands) {
    out.writeInt(maxMeters).writeInt(1 << MeterMod.Band.DROP | 1 << MeterMod.Band.DSCP_REMARK);
    out.writeInt(MeterMod.ALL_FLAGS).writeByte(maxBands).writeZero(3);
  }
}
