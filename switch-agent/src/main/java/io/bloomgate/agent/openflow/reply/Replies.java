package io.bloomgate.agent.openflow.reply;

import io.bloomgate.agent.openflow.EventMasks;
import io.bloomgate.agent.openflow.Role;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.request.RequestDecoder;
import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.MessageType;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Writes the replies that come in one part. */
public final class Replies {
  /** Statistics of flows, tables, ports, groups and queues. */
  private static final int CAPABILITIES = 0b100_1111;

  private static final int ERROR_BYTES = 12;
  private static final int QUEUE_BYTES = 16;

  private Replies() {}

  public static void hello(ByteBuf out) {
    int start = Wire.begin(out, MessageType.HELLO, 0);
    out.writeShort(RequestDecoder.VERSION_BITMAP).writeShort(8).writeInt(1 << Wire.VERSION);
    Wire.end(out, start);
  }

  /** Goes in the peer's version if that is older, so that the peer can read it. */
  public static void helloFailed(ByteBuf out, ByteBuf request, String reason) {
    int start = beginError(out, ErrorCode.HELLO_INCOMPATIBLE, request);
    out.setByte(start, Math.clamp(Wire.version(request), 1, Wire.VERSION));
    Wire.end(out.writeBytes(reason.getBytes(StandardCharsets.US_ASCII)), start);
  }

  /** An error that holds as much of the request as fits, so that tools can print it. */
  public static void error(ByteBuf out, ErrorCode error, ByteBuf request) {
    int start = beginError(out, error, request);
    int length = Math.min(request.readableBytes(), Wire.MAX_MESSAGE_BYTES - ERROR_BYTES);
    Wire.end(out.writeBytes(request, request.readerIndex(), length), start);
  }

  private static int beginError(ByteBuf out, ErrorCode error, ByteBuf request) {
    int start = Wire.begin(out, MessageType.ERROR, Wire.xid(request));
    out.writeShort(error.type()).writeShort(error.code());
    return start;
  }

  /** An echo request or reply. */
  public static void echo(ByteBuf out, int type, int xid, byte[] data) {
    int start = Wire.begin(out, type, xid);
    Wire.end(out.writeBytes(data), start);
  }

  public static void barrier(ByteBuf out, int xid) {
    Wire.end(out, Wire.begin(out, MessageType.BARRIER_REPLY, xid));
  }

  public static void features(ByteBuf out, int xid, long datapathId, int tables) {
    int start = Wire.begin(out, MessageType.FEATURES_REPLY, xid);
    out.writeLong(datapathId).writeInt(0).writeByte(tables).writeZero(3);
    Wire.end(out.writeInt(CAPABILITIES).writeInt(0), start);
  }

  public static void config(ByteBuf out, int xid, int flags, int missSendLength) {
    int start = Wire.begin(out, MessageType.GET_CONFIG_REPLY, xid);
    Wire.end(out.writeShort(flags).writeShort(missSendLength), start);
  }

  @SuppressWarnings("EnumOrdinal") // The order is the wire's.
  public static void role(ByteBuf out, int xid, Role role, long generation) {
    int start = Wire.begin(out, MessageType.ROLE_REPLY, xid);
    Wire.end(out.writeInt(role.ordinal()).writeInt(0).writeLong(generation), start);
  }

  public static void async(ByteBuf out, int xid, EventMasks master, EventMasks slave) {
    int start = Wire.begin(out, MessageType.GET_ASYNC_REPLY, xid);
    out.writeInt(master.packetIn()).writeInt(slave.packetIn());
    out.writeInt(master.portStatus()).writeInt(slave.portStatus());
    Wire.end(out.writeInt(master.flowRemoved()).writeInt(slave.flowRemoved()), start);
  }

  /** The queues of some ports, none with a rate. */
  public static void queues(ByteBuf out, int xid, int asked, List<Integer> ports, int queues) {
    int start = Wire.begin(out, MessageType.QUEUE_GET_CONFIG_REPLY, xid);
    out.writeInt(asked).writeInt(0);
    for (int port : ports) {
      for (int queue = 0; queue < queues; queue++) {
        out.writeInt(queue).writeInt(port).writeShort(QUEUE_BYTES).writeZero(6);
      }
    }
    Wire.end(out, start);
  }
}
