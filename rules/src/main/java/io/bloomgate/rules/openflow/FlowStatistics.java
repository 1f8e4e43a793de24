package io.bloomgate.rules.openflow;

import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Match;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;

/** An item of a flow-statistics reply, with match and instructions as they are on the wire. */
@SuppressWarnings("ArrayRecordComponent") // Never changed, never compared.
public record FlowStatistics(
    int tableId,
    int priority,
    long cookie,
    int idleTimeout,
    int hardTimeout,
    int flags,
    long ageNanos,
    long packets,
    long bytes,
    byte[] match,
    byte[] instructions) {
  private static final int FIXED_BYTES = 48;

  /** Takes the next item of any switch's reply. Only a wrong length is a {@link Refusal}. */
  public static FlowStatistics read(ByteBuffer reply) {
    ByteBuffer in = Tlv.next(reply, 0, FIXED_BYTES + 8, ErrorCode.BAD_LENGTH).position(FIXED_BYTES);
    byte[] match = new byte[MatchCodec.paddedLength(in)];
    byte[] instructions = new byte[in.get(match).remaining()];
    in.get(instructions);
    return new FlowStatistics(
        in.get(2) & 0xff,
        in.getChar(12),
        in.getLong(24),
        in.getChar(14),
        in.getChar(16),
        in.getChar(18),
        Duration.ofSeconds(Integer.toUnsignedLong(in.getInt(4)), in.getInt(8)).toNanos(),
        in.getLong(32),
        in.getLong(40),
        match,
        instructions);
  }

  /** The flow, or nothing if it holds what the model lacks, such as a Nicira register. */
  public Optional<Flow> flow() {
    try {
      Match read = MatchCodec.read(ByteBuffer.wrap(match));
      return Optional.of(
          new Flow(read, priority, cookie, InstructionCodec.read(ByteBuffer.wrap(instructions))));
    } catch (Refusal unknown) {
      return Optional.empty();
    }
  }
}
