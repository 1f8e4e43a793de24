package io.bloomgate.rules.openflow;

import java.nio.ByteBuffer;

/** OpenFlow's lists, whose items hold their own lengths and are padded to eight bytes. */
public final class Tlv {
  private Tlv() {}

  public static int padded(int length) {
    return (length + 7) & ~7;
  }

  /** Takes the next item, which holds its length {@code lengthAt} bytes in. */
  public static ByteBuffer next(ByteBuffer in, int lengthAt, int least, ErrorCode error) {
    error.unless(in.remaining() >= least, "an item of a list is cut short");
    int length = in.getChar(in.position() + lengthAt);
    error.unless(
        length >= least && length % 8 == 0 && length <= in.remaining(),
        "an item of a list has an impossible length");
    return take(in, length);
  }

  static ByteBuffer take(ByteBuffer in, int length) {
    ByteBuffer taken = in.slice(in.position(), length);
    in.position(in.position() + length);
    return taken;
  }

  /** Writes an item's type, and returns its place for {@link #end}. */
  static int begin(ByteBuffer out, int type) {
    return out.putInt(type << 16).position() - Integer.BYTES;
  }

  static void end(ByteBuffer out, int start) {
    int length = out.position() - start;
    out.put(new byte[padded(length) - length]).putShort(start + 2, (short) padded(length));
  }

  /** Writes an item of eight bytes, whose one argument has at most four. */
  static void write(ByteBuffer out, int type, int argumentBytes, int argument) {
    out.putInt(type << 16 | 8).putInt(argument << (Integer.SIZE - argumentBytes * Byte.SIZE));
  }
}
