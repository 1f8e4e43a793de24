package io.bloomgate.agent.openflow;

import io.bloomgate.rules.Field;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.List;

/** The header of a field on the wire: class, number, whether a mask follows, and length. */
final class Oxm {
  static final int HEADER_BYTES = 4;

  /** The 40 fields, each at the index of its number. */
  static final List<Field> FIELDS =
      Arrays.stream(Field.values()).filter(field -> field.oxmNumber() >= 0).toList();

  private static final int BASIC_CLASS = 0x8000;
  private static final int HAS_MASK = 0x100;

  private Oxm() {}

  /** The field that a header names, or null. */
  static Field field(int header) {
    int number = header >>> 9 & 0x7f;
    return header >>> 16 == BASIC_CLASS && number < FIELDS.size() ? FIELDS.get(number) : null;
  }

  static boolean hasMask(int header) {
    return (header & HAS_MASK) != 0;
  }

  static int payloadBytes(int header) {
    return header & 0xff;
  }

  static int header(Field field, boolean masked) {
    int mask = masked ? HAS_MASK | 2 * field.oxmBytes() : field.oxmBytes();
    return BASIC_CLASS << 16 | field.oxmNumber() << 9 | mask;
  }

  static long readHigh(ByteBuf in, Field field) {
    return field.width() == 128 ? in.readLong() : 0;
  }

  static long readLow(ByteBuf in, Field field) {
    return Wire.readUnsigned(in, Math.min(Long.BYTES, field.oxmBytes()));
  }

  static boolean fits(Field field, long low) {
    return (low & ~field.bits().ones()) == 0;
  }

  /** Whether set-field may write it. */
  static boolean isSettable(Field field) {
    return switch (field) {
      case IN_PORT, IN_PHY_PORT, METADATA, IPV6_EXTHDR -> false;
      default -> true;
    };
  }
}
