package io.bloomgate.controller.openflow;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.ActionCodec;
import io.bloomgate.rules.openflow.InstructionCodec;
import io.bloomgate.rules.openflow.MatchCodec;
import io.bloomgate.rules.openflow.MessageType;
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

  private static final int ADD = 0;
  private static final int DELETE = 3;
  private static final int DELETE_STRICT = 4;

  private static final int PORT_DESCRIPTIONS = 13;
  private static final int EXPERIMENTER = 0xffff;

  private final ByteBuffer out = ByteBuffer.allocate(MAX_MESSAGE_BYTES);

  byte[] addFlow(Flow flow) {
    beginFlowMod(ADD, 0, flow.cookie(), 0, flow.priority(), flow.match());
    InstructionCodec.write(flow.instructions(), out);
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
    beginMessage(MessageType.PACKET_OUT);
    out.putInt(NO_BUFFER).putInt(inPort);
    int lengthAt = out.position();
    int actionsAt = out.putLong(0).position();
    ActionCodec.write(actions, out);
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
    beginMessage(MessageType.MULTIPART_REQUEST);
    out.putLong((long) type << 48);
  }

  private void beginFlowMod(
      int command, int table, long cookie, long cookieMask, int priority, Match match) {
    beginMessage(MessageType.FLOW_MOD);
    int timeouts = 0;
    out.putLong(cookie).putLong(cookieMask).put((byte) table).put((byte) command).putInt(timeouts);
    out.putShort((short) priority).putInt(NO_BUFFER).putInt(Port.ANY).putInt(ANY_GROUP).putInt(0);
    MatchCodec.write(match, out);
  }
}
