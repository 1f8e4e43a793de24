package io.bloomgate.controller.openflow;

import io.bloomgate.core.layout.Layout;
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

  private static final int ADD = 0;
  private static final int MODIFY = 1;
  private static final int DELETE = 3;
  private static final int DELETE_STRICT = 4;

  private static final int FLOWS = 1;
  private static final int TABLE_FEATURES = 12;
  private static final int PORT_DESCRIPTIONS = 13;
  private static final int EXPERIMENTER = 0xffff;

  private static final int SEND_FLOW_REMOVED = 1;
  private static final int IN_KILOBITS = 1;
  private static final int IN_PACKETS = 2;
  private static final int WITH_BURST = 4;
  private static final int DROP_BAND = 1;

  private final ByteBuffer out = ByteBuffer.allocate(MAX_MESSAGE_BYTES);

  byte[] addFlow(int table, Flow flow) {
    beginFlowMod(ADD, table, flow.cookie(), 0, flow.priority(), flow.match());
    InstructionCodec.write(flow.instructions(), out);
    return endMessage();
  }

  byte[] deleteFlow(int table, Flow flow) {
    beginFlowMod(DELETE_STRICT, table, 0, 0, flow.priority(), flow.match());
    return endMessage();
  }

  byte[] deleteFlows(int table, long cookie, long cookieMask) {
    beginFlowMod(DELETE, table, cookie, cookieMask, 0, Match.ANY);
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

  /** A message that is only its header. */
  byte[] bare(int type) {
    beginMessage(type);
    return endMessage();
  }

  byte[] setConfig(int flags) {
    beginMessage(MessageType.SET_CONFIG);
    out.putShort((short) flags).putShort((short) Action.Output.WHOLE_FRAME);
    return endMessage();
  }

  /** Adds or changes a meter. */
  byte[] meter(boolean exists, int id, Action.RateLimit limit) {
    beginMessage(MessageType.METER_MOD);
    out.putShort((short) (exists ? MODIFY : ADD))
        .putShort((short) ((limit.inPackets() ? IN_PACKETS : IN_KILOBITS) | WITH_BURST))
        .putInt(id);
    out.putShort((short) DROP_BAND).putShort((short) 16);
    out.putInt(limit.rate()).putInt(limit.burst()).putInt(0);
    return endMessage();
  }

  byte[] flowsRequest(int table) {
    beginMultipart(FLOWS);
    long anyCookie = 0;
    out.putInt(table << 24)
        .putInt(Port.ANY)
        .putInt(ANY_GROUP)
        .putInt(0)
        .putLong(anyCookie)
        .putLong(anyCookie);
    MatchCodec.write(Match.ANY, out);
    return endMessage();
  }

  byte[] tableFeaturesRequest() {
    beginMultipart(TABLE_FEATURES);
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
    out.putShort((short) priority).putInt(NO_BUFFER).putInt(Port.ANY).putInt(ANY_GROUP);
    boolean counted = command == ADD && table == Layout.POLICY_TABLE;
    out.putShort((short) (counted ? SEND_FLOW_REMOVED : 0)).putShort((short) 0);
    MatchCodec.write(match, out);
  }
}
