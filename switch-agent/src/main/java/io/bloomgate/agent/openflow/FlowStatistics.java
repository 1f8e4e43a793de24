package io.bloomgate.agent.openflow;

import io.netty.buffer.ByteBuf;

/** A flow and its counters, with match and instructions as they came on the wire. */
@SuppressWarnings("ArrayRecordComponent") // Written out, never compared.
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

  /** Writes it as an item of a reply. */
  public void write(ByteBuf out) {
    out.writeShort(FIXED_BYTES + match.length + instructions.length);
    Wire.writeDuration(out.writeByte(tableId).writeByte(0), ageNanos);
    out.writeShort(priority).writeShort(idleTimeout).writeShort(hardTimeout).writeShort(flags);
    out.writeInt(0).writeLong(cookie).writeLong(packets).writeLong(bytes);
    out.writeBytes(match).writeBytes(instructions);
  }
}
