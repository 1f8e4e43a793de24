package io.bloomgate.agent.port;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** The kernel's routing socket: one question, and the attributes of its first answer. */
final class Netlink {
  static final int ONE = 1;
  static final int ALL = 0x301;

  private static final int HEADER_LENGTH = 16;
  private static final int FIRST_ANSWER_TYPE = 16;
  private static final int TYPE_MASK = 0x3fff;
  private static final int MOST_BYTES = 32 << 10;

  private Netlink() {}

  static int open() {
    int kind = Libc.SOCK_RAW | Libc.CLOEXEC | Libc.NONBLOCK;
    return Libc.check(Libc.socket(Libc.AF_NETLINK, kind, 0), "open a netlink socket");
  }

  /** The attributes that follow the answer's own copy of {@code body}; none if it has no answer. */
  static ByteBuffer ask(int type, int howMany, int... body) {
    int length = HEADER_LENGTH + body.length * Integer.BYTES;
    int socket = open();
    try (NativeMemory message = NativeMemory.allocate(MOST_BYTES)) {
      ByteBuffer fields = message.fields;
      fields.putInt(0, length).putShort(4, (short) type).putShort(6, (short) howMany);
      fields.asIntBuffer().put(HEADER_LENGTH / Integer.BYTES, body);
      Libc.check((int) Libc.write(socket, message.address, length), "ask about an interface");
      // The kernel has answered by the time that the write returns.
      long read = Libc.recv(socket, message.address, MOST_BYTES, 0);
      boolean answered = read >= length && fields.getChar(4) >= FIRST_ANSWER_TYPE;
      byte[] attributes = new byte[answered ? (int) Math.min(read, fields.getInt(0)) - length : 0];
      fields.get(length, attributes);
      return ByteBuffer.wrap(attributes).order(ByteOrder.nativeOrder());
    } finally {
      Libc.close(socket);
    }
  }

  /** The value of an attribute, which is empty if there is none. */
  static ByteBuffer find(ByteBuffer attributes, int type) {
    int at = 0;
    while (at + Integer.BYTES <= attributes.limit()) {
      int length = Math.clamp(attributes.getChar(at), Integer.BYTES, attributes.limit() - at);
      if ((attributes.getChar(at + 2) & TYPE_MASK) == type) {
        return attributes
            .slice(at + Integer.BYTES, length - Integer.BYTES)
            .order(attributes.order());
      }
      at += (length + 3) & ~3;
    }
    return ByteBuffer.allocate(0);
  }

  static int number(ByteBuffer attributes, int type) {
    ByteBuffer value = find(attributes, type);
    return value.limit() < Integer.BYTES ? 0 : value.getInt(0);
  }

  static String text(ByteBuffer attributes, int type) {
    return StandardCharsets.UTF_8.decode(find(attributes, type)).toString().replace("\0", "");
  }
}
