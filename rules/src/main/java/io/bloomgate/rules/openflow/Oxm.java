package io.bloomgate.rules.openflow;

import io.bloomgate.rules.Field;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The header of a field on the wire: class, number, whether a mask follows, and length. */
public final class Oxm {
  static final int HEADER_BYTES = 4;

  /**
   * The fields that a match on the wire can hold. The first 40 are in the order of their numbers.
   */
  public static final List<Field> FIELDS =
      Arrays.stream(Field.values()).filter(field -> field.oxmNumber() >= 0).toList();

  /** Follows the header of a field of class EXPERIMENTER: the ONF's own extensions of 1.3. */
  public static final int ONF = 0x4f4e4600;

  private static final int NICIRA_CLASS = 0x0001;
  private static final int BASIC_CLASS = 0x8000;
  private static final int EXPERIMENTER_CLASS = 0xffff;
  private static final int BASIC_FIELDS = 40;
  private static final int HAS_MASK = 0x100;

  private Oxm() {}

  /** The field that a header names, or null. If it has a vendor, that is still to be checked. */
  public static Field field(int header) {
    int number = header >>> 9 & 0x7f;
    Field field =
        switch (header >>> 16) {
          case BASIC_CLASS -> number < BASIC_FIELDS ? FIELDS.get(number) : null;
          case NICIRA_CLASS -> Field.IP_FRAG;
          case EXPERIMENTER_CLASS -> Field.TCP_FLAGS;
          default -> null;
        };
    return field != null && field.oxmNumber() == number ? field : null;
  }

  /** Whether a vendor's id follows the header. */
  public static boolean hasVendor(int header) {
    return header >>> 16 == EXPERIMENTER_CLASS;
  }

  static boolean hasMask(int header) {
    return (header & HAS_MASK) != 0;
  }

  static int payloadBytes(int header) {
    return header & 0xff;
  }

  public static int header(Field field, boolean masked) {
    if (field.oxmNumber() < 0) {
      throw new IllegalArgumentException("OpenFlow has no field " + field.label());
    }
    int mask = masked ? HAS_MASK | 2 * field.oxmBytes() : field.oxmBytes();
    int rest = field.oxmNumber() << 9 | mask;
    return switch (field) {
      case IP_FRAG -> NICIRA_CLASS << 16 | rest;
      case TCP_FLAGS -> EXPERIMENTER_CLASS << 16 | (rest + Integer.BYTES);
      default -> BASIC_CLASS << 16 | rest;
    };
  }

  public static long readHigh(ByteBuffer in, Field field) {
    return field.width() == 128 ? in.getLong() : 0;
  }

  public static long readLow(ByteBuffer in, Field field) {
    long value = 0;
    for (int left = Math.min(Long.BYTES, field.oxmBytes()); left > 0; left--) {
      value = value << 8 | (in.get() & 0xff);
    }
    return value;
  }

  static void writeValue(ByteBuffer out, Field field, long high, long low) {
    for (int index = field.oxmBytes() - 1; index >= 0; index--) {
      out.put((byte) ((index < Long.BYTES ? low : high) >>> (index % Long.BYTES * Byte.SIZE)));
    }
  }

  static boolean fits(Field field, long low) {
    return (low & ~field.bits().ones()) == 0;
  }

  /** Whether set-field may write it. */
  public static boolean isSettable(Field field) {
    return switch (field) {
      case IN_PORT, IN_PHY_PORT, METADATA, IPV6_EXTHDR, IP_FRAG, TCP_FLAGS -> false;
      default -> true;
    };
  }
}
