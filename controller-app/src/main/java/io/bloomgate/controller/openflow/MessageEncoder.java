package io.bloomgate.controller.openflow;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.tables.extension.Extension;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Writes the OpenFlow 1.3 messages that the controller sends, with an xid of 0. Not thread-safe.
 *
 * <p>Flows do not pass through OpenFlowPlugin's YANG model of them, because the switch's digest of
 * its entries must equal ours, whatever their masks.
 */
final class MessageEncoder {
  static final byte VERSION = 4;

  private static final int MAX_MESSAGE_BYTES = 0xffff;
  private static final int NO_BUFFER = -1;
  private static final int ANY_GROUP = -1;
  private static final int ALL_TABLES = 0xff;

  private static final int PACKET_OUT = 13;
  private static final int FLOW_MOD = 14;
  private static final int MULTIPART_REQUEST = 18;

  private static final int ADD = 0;
  private static final int DELETE = 3;
  private static final int DELETE_STRICT = 4;

  private static final int PORT_DESCRIPTIONS = 13;
  private static final int EXPERIMENTER = 0xffff;

  private static final int OXM_MATCH = 1;
  private static final int OPENFLOW_BASIC = 0x8000;

  private static final int GOTO_TABLE = 1;
  private static final int WRITE_METADATA = 2;
  private static final int WRITE_ACTIONS = 3;
  private static final int APPLY_ACTIONS = 4;
  private static final int CLEAR_ACTIONS = 5;
  private static final int METER = 6;

  private final ByteBuffer out = ByteBuffer.allocate(MAX_MESSAGE_BYTES);

  byte[] addFlow(Flow flow) {
    beginFlowMod(ADD, 0, flow.cookie(), 0, flow.priority(), flow.match());
    putInstructions(flow.instructions());
    return endMessage();
  }

  byte[] deleteFlow(Flow flow) {
    beginFlowMod(DELETE_STRICT, 0, 0, 0, flow.priority(), flow.match());
    return endMessage();
  }

  byte[] deleteFlows(long cookie, long cookieMask) {
    beginFlowMod(DELETE, ALL_TABLES, cookie, cookieMask, 0, Match.ANY);
    return endMessage();
  }

  /** A PACKET_OUT, or null if the frame and the actions are too long for one message. */
  byte[] packetOut(int inPort, List<Action> actions, byte[] frame) {
    beginMessage(PACKET_OUT);
    out.putInt(NO_BUFFER).putInt(inPort);
    int lengthAt = out.position();
    int actionsAt = out.putLong(0).position();
    actions.forEach(this::putAction);
    out.putShort(lengthAt, (short) (out.position() - actionsAt));
    if (frame.length > out.remaining()) {
      return null;
    }
    out.put(frame);
    return endMessage();
  }

  byte[] portsRequest() {
    beginMultipart(PORT_DESCRIPTIONS);
    return endMessage();
  }

  byte[] extensionRequest(int type, byte[] body) {
    beginMultipart(EXPERIMENTER);
    out.putInt(Extension.EXPERIMENTER_ID).putInt(type).put(body);
    return endMessage();
  }

  private void beginMessage(int type) {
    out.clear().put(VERSION).put((byte) type).putShort((short) 0).putInt(0);
  }

  private byte[] endMessage() {
    out.putShort(2, (short) out.position());
    return Arrays.copyOf(out.array(), out.position());
  }

  private void beginMultipart(int type) {
    beginMessage(MULTIPART_REQUEST);
    out.putShort((short) type);
    pad();
  }

  private void beginFlowMod(
      int command, int table, long cookie, long cookieMask, int priority, Match match) {
    beginMessage(FLOW_MOD);
    int timeouts = 0;
    out.putLong(cookie).putLong(cookieMask).put((byte) table).put((byte) command).putInt(timeouts);
    out.putShort((short) priority).putInt(NO_BUFFER).putInt(Port.ANY).putInt(ANY_GROUP).putInt(0);
    int start = beginPart(OXM_MATCH);
    match.terms().forEach(this::putTerm);
    // Unlike that of other parts, a match's length leaves its padding out.
    out.putShort(start + 2, (short) (out.position() - start));
    pad();
  }

  private void putTerm(Match.Term term) {
    putField(term.field(), !term.isExact(), term.high(), term.low());
    if (!term.isExact()) {
      putValue(term.field(), term.maskHigh(), term.maskLow());
    }
  }

  private void putField(Field field, boolean masked, long high, long low) {
    if (field.oxmNumber() < 0) {
      throw new IllegalArgumentException("OpenFlow has no field " + field.label());
    }
    out.putShort((short) OPENFLOW_BASIC).put((byte) (field.oxmNumber() << 1 | (masked ? 1 : 0)));
    out.put((byte) (field.oxmBytes() * (masked ? 2 : 1)));
    putValue(field, high, low);
  }

  private void putValue(Field field, long high, long low) {
    for (int index = field.oxmBytes() - 1; index >= 0; index--) {
      out.put((byte) ((index < Long.BYTES ? low : high) >>> (index % Long.BYTES * Byte.SIZE)));
    }
  }

  private void putInstructions(Instructions instructions) {
    if (instructions.meterId() != Instructions.NO_METER) {
      putPart(METER, Integer.BYTES, instructions.meterId());
    }
    putActions(APPLY_ACTIONS, instructions.apply());
    if (instructions.clear()) {
      putPart(CLEAR_ACTIONS, 0, 0);
    }
    putActions(WRITE_ACTIONS, instructions.write());
    if (instructions.metadataMask() != 0) {
      int start = beginPart(WRITE_METADATA);
      out.putInt(0).putLong(instructions.metadata()).putLong(instructions.metadataMask());
      endPart(start);
    }
    if (instructions.gotoTable() != Instructions.NO_TABLE) {
      putPart(GOTO_TABLE, Byte.BYTES, instructions.gotoTable());
    }
  }

  private void putActions(int instruction, List<Action> actions) {
    if (!actions.isEmpty()) {
      int start = beginPart(instruction);
      pad();
      actions.forEach(this::putAction);
      endPart(start);
    }
  }

  /** The first number of each is OpenFlow's action type. */
  private void putAction(Action action) {
    switch (action) {
      case Action.Output a -> {
        int start = beginPart(0);
        out.putInt(a.port()).putShort((short) a.maxLength());
        endPart(start);
      }
      case Action.CopyTtlOut a -> putPart(11, 0, 0);
      case Action.CopyTtlIn a -> putPart(12, 0, 0);
      case Action.SetMplsTtl a -> putPart(15, Byte.BYTES, a.ttl());
      case Action.DecMplsTtl a -> putPart(16, 0, 0);
      case Action.PushVlan a -> putPart(17, Short.BYTES, a.etherType());
      case Action.PopVlan a -> putPart(18, 0, 0);
      case Action.PushMpls a -> putPart(19, Short.BYTES, a.etherType());
      case Action.PopMpls a -> putPart(20, Short.BYTES, a.etherType());
      case Action.SetQueue a -> putPart(21, Integer.BYTES, a.queueId());
      case Action.Group a -> putPart(22, Integer.BYTES, a.groupId());
      case Action.SetIpTtl a -> putPart(23, Byte.BYTES, a.ttl());
      case Action.DecIpTtl a -> putPart(24, 0, 0);
      case Action.SetField a -> {
        int start = beginPart(25);
        putField(a.field(), false, a.high(), a.low());
        endPart(start);
      }
      case Action.PushPbb a -> putPart(26, Short.BYTES, a.etherType());
      case Action.PopPbb a -> putPart(27, 0, 0);
      case Action.Forward a -> throw new IllegalArgumentException("no switch knows 'forward'");
    }
  }

  /** An action or instruction of eight bytes, whose one argument has at most four. */
  private void putPart(int type, int argumentBytes, int argument) {
    int start = beginPart(type);
    out.putInt(argument << (Integer.SIZE - argumentBytes * Byte.SIZE));
    endPart(start);
  }

  private int beginPart(int type) {
    int start = out.position();
    out.putShort((short) type).putShort((short) 0);
    return start;
  }

  private void endPart(int start) {
    pad();
    out.putShort(start + 2, (short) (out.position() - start));
  }

  private void pad() {
    while (out.position() % Long.BYTES != 0) {
      out.put((byte) 0);
    }
  }
}
