package io.bloomgate.agent.openflow;

import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_ARGUMENT;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_EXPERIMENTER;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_LENGTH;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_SET_ARGUMENT;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_SET_LENGTH;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_SET_TYPE;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_BAD_TYPE;
import static io.bloomgate.agent.openflow.ErrorCode.ACTION_TOO_MANY;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Port;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;

/** Reads a list of actions. */
final class ActionDecoder {
  /** Every action type of OpenFlow 1.3 but the experimenter's. */
  static final List<Integer> TYPES =
      List.of(0, 11, 12, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27);

  /** Two full lists and a match fit in one reply to a request for flow statistics. */
  static final int MAX_ACTIONS = 1024;

  private static final int MAX_CONTROLLER_LENGTH = 0xffe5;

  private ActionDecoder() {}

  static List<Action> readAll(ByteBuf in) {
    List<Action> actions = new ArrayList<>();
    while (in.isReadable()) {
      ACTION_TOO_MANY.unless(
          actions.size() < MAX_ACTIONS, "a list holds at most " + MAX_ACTIONS + " actions");
      actions.add(read(Wire.readItem(in, 2, 8, ACTION_BAD_LENGTH)));
    }
    return actions;
  }

  private static Action read(ByteBuf in) {
    int type = in.readUnsignedShort();
    int length = in.readUnsignedShort();
    Action action =
        switch (type) {
          case 0 -> readOutput(in, length);
          case 11 -> new Action.CopyTtlOut();
          case 12 -> new Action.CopyTtlIn();
          case 15 -> new Action.SetMplsTtl(in.readUnsignedByte());
          case 16 -> new Action.DecMplsTtl();
          case 17 -> new Action.PushVlan(in.readUnsignedShort());
          case 18 -> new Action.PopVlan();
          case 19 -> new Action.PushMpls(in.readUnsignedShort());
          case 20 -> new Action.PopMpls(in.readUnsignedShort());
          case 21 -> new Action.SetQueue(in.readInt());
          case 22 -> new Action.Group(in.readInt());
          case 23 -> new Action.SetIpTtl(in.readUnsignedByte());
          case 24 -> new Action.DecIpTtl();
          case 25 -> readSetField(in, length);
          case 26 -> new Action.PushPbb(in.readUnsignedShort());
          case 27 -> new Action.PopPbb();
          case 0xffff -> throw ACTION_BAD_EXPERIMENTER.because("vendor actions are unsupported");
          default -> throw ACTION_BAD_TYPE.because("there is no action of type " + type);
        };
    ACTION_BAD_LENGTH.unless(type == 0 || type == 25 || length == 8, "an action is too long");
    return action;
  }

  private static Action readOutput(ByteBuf in, int length) {
    ACTION_BAD_LENGTH.unless(length == 16, "an output action has 16 bytes");
    int port = in.readInt();
    int maxLength = in.readUnsignedShort();
    ACTION_BAD_ARGUMENT.unless(
        port != Port.CONTROLLER
            || maxLength <= MAX_CONTROLLER_LENGTH
            || maxLength == Action.Output.WHOLE_FRAME,
        "max_len is out of range");
    return new Action.Output(port, maxLength);
  }

  private static Action readSetField(ByteBuf in, int length) {
    int header = in.readInt();
    Field field = Oxm.field(header);
    if (field == null || !Oxm.isSettable(field)) {
      throw ACTION_BAD_SET_TYPE.because("field %08x cannot be set".formatted(header));
    }
    ACTION_BAD_SET_ARGUMENT.unless(!Oxm.hasMask(header), "set-field takes no mask");
    ACTION_BAD_SET_LENGTH.unless(
        header == Oxm.header(field, false) && length == Wire.padded(8 + field.oxmBytes()),
        "set-field has a wrong length");
    long high = Oxm.readHigh(in, field);
    long low = Oxm.readLow(in, field);
    ACTION_BAD_SET_ARGUMENT.unless(Oxm.fits(field, low), "the value does not fit the field");
    return new Action.SetField(field, high, low);
  }
}
