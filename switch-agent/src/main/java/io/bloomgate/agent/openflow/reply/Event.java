package io.bloomgate.agent.openflow.reply;

import io.bloomgate.agent.openflow.EventMasks;
import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.openflow.FlowStatistics;
import io.bloomgate.rules.openflow.MatchCodec;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.rules.openflow.Oxm;
import io.netty.buffer.ByteBuf;

/** A message that the switch sends unasked. */
public sealed interface Event {
  boolean isWantedBy(EventMasks masks);

  void write(ByteBuf out);

  /** A frame for the controller. The switch keeps no buffers, so it goes whole. */
  @SuppressWarnings("ArrayRecordComponent") // Written out, never compared.
  record PacketIn(
      int reason, int tableId, long cookie, int inPort, long metadata, long tunnelId, byte[] frame)
      implements Event {
    public static final int NO_MATCH = 0;
    public static final int ACTION = 1;
    public static final int INVALID_TTL = 2;

    /** Stands for the cookie when no one flow sent the frame. */
    public static final long NO_COOKIE = -1L;

    @Override
    public boolean isWantedBy(EventMasks masks) {
      return (masks.packetIn() & 1 << reason) != 0;
    }

    @Override
    public void write(ByteBuf out) {
      int start = Wire.begin(out, MessageType.PACKET_IN, 0);
      out.writeInt(Wire.NO_BUFFER).writeShort(Math.min(frame.length, 0xffff));
      out.writeByte(reason).writeByte(tableId).writeLong(cookie);
      int matchStart = out.writerIndex();
      out.writeShort(MatchCodec.OXM_MATCH).writeShort(0);
      out.writeInt(Oxm.header(Field.IN_PORT, false)).writeInt(inPort);
      if (metadata != 0) {
        out.writeInt(Oxm.header(Field.METADATA, false)).writeLong(metadata);
      }
      if (tunnelId != 0) {
        out.writeInt(Oxm.header(Field.TUNNEL_ID, false)).writeLong(tunnelId);
      }
      Wire.endAndPad(out, matchStart);
      out.writeZero(2);
      int room = Wire.MAX_MESSAGE_BYTES - (out.writerIndex() - start);
      Wire.end(out.writeBytes(frame, 0, Math.min(frame.length, room)), start);
    }
  }

  /** A flow has left its table. */
  record FlowRemoved(int reason, FlowStatistics flow) implements Event {
    public static final int IDLE_TIMEOUT = 0;
    public static final int HARD_TIMEOUT = 1;
    public static final int DELETE = 2;
    public static final int GROUP_DELETE = 3;

    @Override
    public boolean isWantedBy(EventMasks masks) {
      return (masks.flowRemoved() & 1 << reason) != 0;
    }

    @Override
    public void write(ByteBuf out) {
      int start = Wire.begin(out, MessageType.FLOW_REMOVED, 0);
      out.writeLong(flow.cookie()).writeShort(flow.priority());
      Wire.writeDuration(out.writeByte(reason).writeByte(flow.tableId()), flow.ageNanos());
      out.writeShort(flow.idleTimeout()).writeShort(flow.hardTimeout());
      out.writeLong(flow.packets()).writeLong(flow.bytes()).writeBytes(flow.match());
      Wire.end(out, start);
    }
  }

  /** A port has come, gone or changed. */
  record PortStatus(int reason, PortDescription port) implements Event {
    public static final int ADD = 0;
    public static final int DELETE = 1;
    public static final int MODIFY = 2;

    @Override
    public boolean isWantedBy(EventMasks masks) {
      return (masks.portStatus() & 1 << reason) != 0;
    }

    @Override
    public void write(ByteBuf out) {
      int start = Wire.begin(out, MessageType.PORT_STATUS, 0);
      port.write(out.writeByte(reason).writeZero(7));
      Wire.end(out, start);
    }
  }
}
