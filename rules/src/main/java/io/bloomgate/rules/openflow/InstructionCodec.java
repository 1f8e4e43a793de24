package io.bloomgate.rules.openflow;

import static io.bloomgate.rules.openflow.ErrorCode.INSTRUCTION_BAD_EXPERIMENTER;
import static io.bloomgate.rules.openflow.ErrorCode.INSTRUCTION_BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.INSTRUCTION_UNKNOWN;
import static io.bloomgate.rules.openflow.ErrorCode.INSTRUCTION_UNSUPPORTED;
import static io.bloomgate.rules.openflow.ErrorCode.METER_INVALID;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Instructions;
import java.nio.ByteBuffer;
import java.util.List;

/** Writes and reads a flow's instructions. */
public final class InstructionCodec {
  public static final int GOTO_TABLE = 1;
  public static final int WRITE_METADATA = 2;
  private static final int WRITE_ACTIONS = 3;
  private static final int APPLY_ACTIONS = 4;
  private static final int CLEAR_ACTIONS = 5;
  public static final int METER = 6;

  private InstructionCodec() {}

  public static void write(Instructions instructions, ByteBuffer out) {
    if (instructions.meterId() != Instructions.NO_METER) {
      Tlv.write(out, METER, Integer.BYTES, instructions.meterId());
    }
    writeActions(APPLY_ACTIONS, instructions.apply(), out);
    if (instructions.clear()) {
      Tlv.write(out, CLEAR_ACTIONS, 0, 0);
    }
    writeActions(WRITE_ACTIONS, instructions.write(), out);
    if (instructions.metadataMask() != 0) {
      int start = Tlv.begin(out, WRITE_METADATA);
      out.putInt(0).putLong(instructions.metadata()).putLong(instructions.metadataMask());
      Tlv.end(out, start);
    }
    if (instructions.gotoTable() != Instructions.NO_TABLE) {
      Tlv.write(out, GOTO_TABLE, Byte.BYTES, instructions.gotoTable());
    }
  }

  private static void writeActions(int instruction, List<Action> actions, ByteBuffer out) {
    if (!actions.isEmpty()) {
      int start = Tlv.begin(out, instruction);
      ActionCodec.write(actions, out.putInt(0));
      Tlv.end(out, start);
    }
  }

  /** Reads to the buffer's limit. What is wrong or unknown is a {@link Refusal}. */
  public static Instructions read(ByteBuffer list) {
    int meterId = Instructions.NO_METER;
    List<Action> apply = List.of();
    List<Action> write = List.of();
    long metadata = 0;
    long metadataMask = 0;
    int gotoTable = Instructions.NO_TABLE;
    int seen = 0;
    while (list.hasRemaining()) {
      ByteBuffer in = Tlv.next(list, 2, 8, INSTRUCTION_BAD_LENGTH);
      int type = in.getChar();
      switch (type) {
        case GOTO_TABLE -> gotoTable = ofLength(in, 8).get(4) & 0xff;
        case WRITE_METADATA -> {
          metadataMask = ofLength(in, 24).getLong(16);
          metadata = in.getLong(8) & metadataMask;
        }
        case WRITE_ACTIONS -> write = ActionCodec.read(in.position(8));
        case APPLY_ACTIONS -> apply = ActionCodec.read(in.position(8));
        case CLEAR_ACTIONS -> ofLength(in, 8);
        case METER -> {
          meterId = ofLength(in, 8).getInt(4);
          METER_INVALID.unless(meterId != Instructions.NO_METER, "meters are numbered from 1");
        }
        case 0xffff ->
            throw INSTRUCTION_BAD_EXPERIMENTER.because("vendor instructions are unsupported");
        default -> throw INSTRUCTION_UNKNOWN.because("there is no instruction of type " + type);
      }
      INSTRUCTION_UNSUPPORTED.unless((seen & 1 << type) == 0, "an instruction is given twice");
      seen |= 1 << type;
    }
    boolean clear = (seen & 1 << CLEAR_ACTIONS) != 0;
    return new Instructions(meterId, apply, clear, write, metadata, metadataMask, gotoTable);
  }

  private static ByteBuffer ofLength(ByteBuffer in, int length) {
    INSTRUCTION_BAD_LENGTH.unless(in.limit() == length, "an instruction has a wrong length");
    return in;
  }
}
