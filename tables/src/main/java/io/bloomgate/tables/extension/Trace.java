package io.bloomgate.tables.extension;

import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.energy.PaperPrices;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The experimenter multipart that asks a switch what it would do with a packet. */
public final class Trace {
  /** The request's type, beside those of {@link Extension}. */
  public static final int TYPE = 3;

  /** A request that starts with this goes on with a port and an Ethernet frame. */
  public static final int FRAME = 0;

  /** A request that starts with this goes on with a packet as rule text. */
  public static final int TEXT = 1;

  private static final int MOST_BYTES_BESIDE_TEXT = 512;
  private static final int MAX_TEXT_CHARS = 4096;

  /** What a step is. The numbers are those on the wire. */
  public enum Kind {
    /** The packet as it came in. */
    PACKET(0),
    /** The filter stopped it, and no entry matches. */
    NEGATIVE(1),
    /** The filter passed it, and no entry matches. */
    FALSE_POSITIVE(2),
    /** The filter passed it, and an entry matches. */
    HIT(3),
    /** The filter stopped it though an entry matches, which is a fault. */
    FALSE_NEGATIVE(4),
    /** An action or an instruction is carried out. */
    ACTION(5),
    /** What follows belongs to the action set or to a bucket. */
    NOTE(6),
    /** A copy leaves by a port. */
    OUTPUT(7),
    /** A copy goes to the controller. */
    PUNT(8),
    /** The packet, or a copy, goes nowhere. */
    DROP(9);

    private final int number;

    Kind(int number) {
      this.number = number;
    }

    /** Whether a step of this kind is a table's lookup, and so has a cost. */
    public boolean isLookup() {
      return number >= NEGATIVE.number && number <= FALSE_NEGATIVE.number;
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * One step of the packet's way.
   *
   * @param kind what it is
   * @param tableId the table that the packet has reached
   * @param wordsRead filter words that a lookup read
   * @param energy of a lookup, with no share of the updates
   * @param text for people; of a lookup, the entry that takes the packet, or empty if none does
   */
  public record Step(Kind kind, int tableId, int wordsRead, Energy energy, String text) {
    /** A step of release 0.1.0, which paid the paper's prices for words read and for a search. */
    Step(Kind kind, int tableId, int wordsRead, double spent, double search, String text) {
      this(kind, tableId, wordsRead, atPaperPrices(kind, spent, search), text);
    }

    private static Energy atPaperPrices(Kind kind, double spent, double search) {
      double tcam = kind == Kind.HIT || kind == Kind.FALSE_POSITIVE ? Math.min(spent, search) : 0;
      return new Energy(
          PaperPrices.DEFAULT.name(), kind.isLookup() ? 1 : 0, 0, spent - tcam, tcam, 0, search);
    }
  }

  private Trace() {}

  /** The body of a request about a captured frame. */
  public static byte[] request(int inPort, byte[] frame) {
    return ByteBuffer.allocate(5 + frame.length)
        .put((byte) FRAME)
        .putInt(inPort)
        .put(frame)
        .array();
  }

  /** The body of a request about a packet such as {@code in_port=1,tcp,tcp_dst=80}. */
  public static byte[] request(String packet) {
    byte[] text = packet.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(1 + text.length).put((byte) TEXT).put(text).array();
  }

  /** One step of a reply. */
  public static byte[] encode(Step step) {
    String shown = step.text.substring(0, Math.min(step.text.length(), MAX_TEXT_CHARS));
    byte[] text = shown.getBytes(StandardCharsets.UTF_8);
    ByteBuffer out = ByteBuffer.allocate(MOST_BYTES_BESIDE_TEXT + text.length);
    out.putShort((short) 0).put((byte) step.kind.number).put((byte) step.tableId);
    out.putInt(step.wordsRead).putDouble(step.energy.total()).putDouble(step.energy.baseline());
    Extension.putEnergy(out.putInt(text.length).put(text), step.energy);
    return Arrays.copyOf(out.putShort(0, (short) out.position()).array(), out.position());
  }

  /**
   * Reads the steps of a reply. One of a kind that a later release added reads as a note.
   *
   * @throws IllegalArgumentException if one is cut short
   */
  public static List<Step> decodeSteps(byte[] body) {
    ByteBuffer in = ByteBuffer.wrap(body);
    List<Step> steps = new ArrayList<>();
    try {
      while (in.hasRemaining()) {
        int length = Short.toUnsignedInt(in.getShort()) - Short.BYTES;
        steps.add(getStep(in.slice(in.position(), length)));
        in.position(in.position() + length);
      }
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new IllegalArgumentException("trace step " + steps.size() + " is cut short", e);
    }
    return steps;
  }

  private static Step getStep(ByteBuffer in) {
    int kind = Byte.toUnsignedInt(in.get());
    Step step =
        new Step(
            kind < Kind.values().length ? Kind.values()[kind] : Kind.NOTE,
            Byte.toUnsignedInt(in.get()),
            in.getInt(),
            in.getDouble(),
            in.getDouble(),
            getText(in, in.getInt()));
    return in.hasRemaining()
        ? new Step(step.kind, step.tableId, step.wordsRead, Extension.getEnergy(in), step.text)
        : step;
  }

  private static String getText(ByteBuffer in, int length) {
    ByteBuffer text = in.slice(in.position(), length);
    in.position(in.position() + length);
    return StandardCharsets.UTF_8.decode(text).toString();
  }
}
