package io.bloomgate.rules.openflow;

import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_ARGUMENT;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_EXPERIMENTER;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_SET_ARGUMENT;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_SET_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_SET_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_TOO_MANY;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Port;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Writes and reads a list of actions. */
public final class ActionCodec {
  /** Every action type of OpenFlow 1.3 but the experimenter's. */
  public static final List<Integer> TYPES =
      List.of(0, 11, 12, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27);

  /** Two full lists and a match fit in one reply to a request for flow statistics. */
  private static final int MAX_ACTIONS = 1024;

  private static final int MAX_CONTROLLER_LENGTH = 0xffe5;
  private static final int OUTPUT = 0;
  private static final int SET_FIELD = 25;

  /** An action's type and first argument: for a set-field, the number of its field. */
  public record Head(int type, int argumentBytes, int argument) {}

  private ActionCodec() {}

  public static Head headOf(Action action) {
    return switch (action) {
      case Action.Output a -> new Head(OUTPUT, Integer.BYTES, a.port());
      case Action.CopyTtlOut a -> new Head(11, 0, 0);
      case Action.CopyTtlIn a -> new Head(12, 0, 0);
      case Action.SetMplsTtl a -> new Head(15, Byte.BYTES, a.ttl());
      case Action.DecMplsTtl a -> new Head(16, 0, 0);
      case Action.PushVlan a -> new Head(17, Short.BYTES, a.etherType());
      case Action.PopVlan a -> new Head(18, 0, 0);
      case Action.PushMpls a -> new Head(19, Short.BYTES, a.etherType());
      case Action.PopMpls a -> new Head(20, Short.BYTES, a.etherType());
      case Action.SetQueue a -> new Head(21, Integer.BYTES, a.queueId());
      case Action.Group a -> new Head(22, Integer.BYTES, a.groupId());
      case Action.SetIpTtl a -> new Head(23, Byte.BYTES, a.ttl());
      case Action.DecIpTtl a -> new Head(24, 0, 0);
      case Action.SetField a -> new Head(SET_FIELD, Integer.BYTES, a.field().oxmNumber());
      case Action.PushPbb a -> new Head(26, Short.BYTES, a.etherType());
      case Action.PopPbb a -> new Head(27, 0, 0);
      case Action.RateLimit a -> throw new IllegalArgumentException("a switch needs a meter");
      case Action.Forward a -> throw new IllegalArgumentException("no switch knows 'forward'");
    };
  }

  public static void write(List<Action> actions, ByteBuffer out) {
    for (Action action : actions) {
      if (action instanceof Action.Output output) {
        int start = Tlv.begin(out, OUTPUT);
        Tlv.end(out.putInt(output.port()).putShort((short) output.maxLength()), start);
      } else if (action instanceof Action.SetField set) {
        int start = Tlv.begin(out, SET_FIELD);
        out.putInt(Oxm.header(set.field(), false));
        Oxm.writeValue(out, set.field(), set.high(), set.low());
        Tlv.end(out, start);
      } else {
        Head head = headOf(action);
        Tlv.write(out, head.type, head.argumentBytes, head.argument);
      }
    }
  }

  /** Reads to the buffer's limit. What is wrong or unknown is a {@link Refusal}. */
  public static List<Action> read(ByteBuffer in) {
    List<Action> actions = new ArrayList<>();
    while (in.hasRemaining()) {
      ACTION_TOO_MANY.unless(
          actions.size() < MAX_ACTIONS, "a list holds at most " + MAX_ACTIONS + " actions");
      actions.add(readOne(Tlv.next(in, 2, 8, ACTION_BAD_LENGTH)));
    }
    return actions;
  }

  private static Action readOne(ByteBuffer in) {
    int type = in.getChar();
    int length = in.getChar();
    Action action =
        switch (type) {
          case OUTPUT -> readOutput(in, length);
          case 11 -> new Action.CopyTtlOut();
          case 12 -> new Action.CopyTtlIn();
          case 15 -> new Action.SetMplsTtl(in.get() & 0xff);
          case 16 -> new Action.DecMplsTtl();
          case 17 -> new Action.PushVlan(in.getChar());
          case 18 -> new Action.PopVlan();
          case 19 -> new Action.PushMpls(in.getChar());
          case 20 -> new Action.PopMpls(in.getChar());
          case 21 -> new Action.SetQueue(in.getInt());
          case 22 -> new Action.Group(in.getInt());
          case 23 -> new Action.SetIpTtl(in.get() & 0xff);
          case 24 -> new Action.DecIpTtl();
          case SET_FIELD -> readSetField(in, length);
          case 26 -> new Action.PushPbb(in.getChar());
          case 27 -> new Action.PopPbb();
          case 0xffff -> throw ACTION_BAD_EXPERIMENTER.because("vendor actions are unsupported");
          default -> throw ACTION_BAD_TYPE.because("there is no action of type " + type);
        };
    ACTION_BAD_LENGTH.unless(
        type == OUTPUT || type == SET_FIELD || length == 8, "an action is too long");
    return action;
  }

  private static Action readOutput(ByteBuffer in, int length) {
    ACTION_BAD_LENGTH.unless(length == 16, "an output action has 16 bytes");
    int port = in.getInt();
    int maxLength = in.getChar();
    ACTION_BAD_ARGUMENT.unless(
        port != Port.CONTROLLER
            || maxLength <= MAX_CONTROLLER_LENGTH
            || maxLength == Action.Output.WHOLE_FRAME,
        "max_len is out of range");
    return new Action.Output(port, maxLength);
  }

  private static Action readSetField(ByteBuffer in, int length) {
    int header = in.getInt();
    Field field = Oxm.field(header);
    if (field == null || !Oxm.isSettable(field)) {
      throw ACTION_BAD_SET_TYPE.because("field %08x cannot be set".formatted(header));
    }
    ACTION_BAD_SET_ARGUMENT.unless(!Oxm.hasMask(header), "set-field takes no mask");
    ACTION_BAD_SET_LENGTH.unless(
        header == Oxm.header(field, false) && length == Tlv.padded(8 + field.oxmBytes()),
        "set-field has a wrong length");
    long high = Oxm.readHigh(in, field);
    long low = Oxm.readLow(in, field);
    ACTION_BAD_SET_ARGUMENT.unless(Oxm.fits(field, low), "the value does not fit the field");
    return new Action.SetField(field, high, low);
  }
}
