package io.bloomgate.agent.openflow;

import static io.bloomgate.agent.openflow.ErrorCode.INSTRUCTION_BAD_EXPERIMENTER;
import static io.bloomgate.agent.openflow.ErrorCode.INSTRUCTION_BAD_LENGTH;
import static io.bloomgate.agent.openflow.ErrorCode.INSTRUCTION_UNKNOWN;
import static io.bloomgate.agent.openflow.ErrorCode.INSTRUCTION_UNSUPPORTED;
import static io.bloomgate.agent.openflow.ErrorCode.METER_INVALID;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Instructions;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** Reads a flow's instructions. */
final class InstructionDecoder {
  static final int GOTO_TABLE = 1;
  static final int WRITE_METADATA = 2;
  static final int WRITE_ACTIONS = 3;
  static final int APPLY_ACTIONS = 4;
  static final int CLEAR_ACTIONS = 5;
  static final int METER = 6;

  private int meterId = Instructions.NO_METER;
  private List<Action> apply = List.of();
  private boolean clear;
  private List<Action> write = List.of();
  private long metadata;
  private long metadataMask;
  private int gotoTable = Instructions.NO_TABLE;
  private int seen;

  private InstructionDecoder() {}

  static Encoded<Instructions> readAll(ByteBuf in) {
    int start = in.readerIndex();
    InstructionDecoder decoder = new InstructionDecoder();
    while (in.isReadable()) {
      decoder.read(Wire.readItem(in, 2, 8, INSTRUCTION_BAD_LENGTH));
    }
    return new Encoded<>(decoder.result(), Wire.copy(in, start, in.readerIndex()));
  }

  private Instructions result() {
    return new Instructions(meterId, apply, clear, write, metadata, metadataMask, gotoTable);
  }

  private void read(ByteBuf in) {
    int type = in.readUnsignedShort();
    int length = in.readUnsignedShort();
    switch (type) {
      case GOTO_TABLE -> {
        requireLength(length, 8);
        gotoTable = in.readUnsignedByte();
      }
      case WRITE_METADATA -> {
        requireLength(length, 24);
        long value = in.skipBytes(4).readLong();
        metadataMask = in.readLong();
        metadata = value & metadataMask;
      }
      case WRITE_ACTIONS -> write = ActionDecoder.readAll(in.skipBytes(4));
      case APPLY_ACTIONS -> apply = ActionDecoder.readAll(in.skipBytes(4));
      case CLEAR_ACTIONS -> {
        requireLength(length, 8);
        clear = true;
      }
      case METER -> {
        requireLength(length, 8);
        meterId = in.readInt();
        METER_INVALID.unless(meterId != Instructions.NO_METER, "meters are numbered from 1");
      }
      case 0xffff ->
          throw INSTRUCTION_BAD_EXPERIMENTER.because("vendor instructions are unsupported");
      default -> throw INSTRUCTION_UNKNOWN.because("there is no instruction of type " + type);
    }
    INSTRUCTION_UNSUPPORTED.unless((seen & 1 << type) == 0, "an instruction is given twice");
    seen |= 1 << type;
  }

  private static void requireLength(int length, int expected) {
    INSTRUCTION_BAD_LENGTH.unless(length == expected, "an instruction has a wrong length");
  }
}
