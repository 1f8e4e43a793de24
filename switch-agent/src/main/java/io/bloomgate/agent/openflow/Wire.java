package io.bloomgate.agent.openflow;

import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.Tlv;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;

/** The header and the small shapes that all messages share. */
public final class Wire {
  /** OpenFlow 1.3. */
  public static final int VERSION = 4;

  public static final int HEADER_BYTES = 8;
  public static final int MAX_MESSAGE_BYTES = 0xffff;
  public static final int NO_BUFFER = -1;

  /** Stands for any port, group or queue, or for all queues or meters. */
  public static final int ANY = -1;

  public static final int ALL_TABLES = 0xff;

  private static final long NANOS_PER_SECOND = 1_000_000_000L;

  private Wire() {}

  public static int version(ByteBuf message) {
    return message.getUnsignedByte(message.readerIndex());
  }

  public static int type(ByteBuf message) {
    return message.getUnsignedByte(message.readerIndex() + 1);
  }

  public static int length(ByteBuf message) {
    return message.getUnsignedShort(message.readerIndex() + 2);
  }

  public static int xid(ByteBuf message) {
    return message.getInt(message.readerIndex() + 4);
  }

  /** Writes a header, and returns its place for {@link #end}. */
  public static int begin(ByteBuf out, int type, int xid) {
    int start = out.writerIndex();
    out.writeByte(VERSION).writeByte(type).writeShort(0).writeInt(xid);
    return start;
  }

  /** Fills in the length of what starts with two bytes of type and two of length. */
  public static void end(ByteBuf out, int start) {
    out.setShort(start + 2, out.writerIndex() - start);
  }

  /** As {@link #end}, then pads to a multiple of eight, which the length leaves out. */
  public static void endAndPad(ByteBuf out, int start) {
    end(out, start);
    out.writeZero((start - out.writerIndex()) & 7);
  }

  /** Takes the next item that holds its length, a multiple of eight, {@code lengthAt} bytes in. */
  public static ByteBuf readItem(ByteBuf in, int lengthAt, int least, ErrorCode error) {
    return in.readSlice(Tlv.next(in.nioBuffer(), lengthAt, least, error).limit());
  }

  /** Writes text into a fixed field that always ends in a zero byte. */
  public static void writeText(ByteBuf out, String text, int size) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    int length = Math.min(bytes.length, size - 1);
    out.writeBytes(bytes, 0, length).writeZero(size - length);
  }

  public static String readText(ByteBuf in, int size) {
    ByteBuf field = in.readSlice(size);
    int length = field.bytesBefore((byte) 0);
    return field.toString(0, length < 0 ? size : length, StandardCharsets.UTF_8);
  }

  public static void writeDuration(ByteBuf out, long nanos) {
    out.writeInt((int) (nanos / NANOS_PER_SECOND)).writeInt((int) (nanos % NANOS_PER_SECOND));
  }
}
