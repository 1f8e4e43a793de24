package io.bloomgate.agent.rig;

import static io.bloomgate.agent.rig.Messages.ANY;
import static io.bloomgate.agent.rig.Messages.item;
import static io.bloomgate.agent.rig.Messages.join;
import static io.bloomgate.agent.rig.Messages.number;

import io.bloomgate.rules.openflow.MessageType;
import java.nio.ByteBuffer;

/** Builds a FLOW_MOD, which unless told otherwise adds to table 0 at priority 100. */
public final class FlowMessage {
  public static final int MODIFY = 1;
  public static final int MODIFY_STRICT = 2;
  public static final int DELETE = 3;
  public static final int DELETE_STRICT = 4;

  private final ByteBuffer head = ByteBuffer.allocate(40);
  private final byte[] match;
  private byte[] instructions = {};

  private FlowMessage(byte[] match) {
    this.match = match;
    priority(100).buffer(ANY).outPort(ANY).outGroup(ANY);
  }

  public static FlowMessage flow(String match) {
    return new FlowMessage(Messages.match(match));
  }

  public static FlowMessage flow(byte[] match) {
    return new FlowMessage(match);
  }

  public FlowMessage cookie(long cookie, long mask) {
    head.putLong(0, cookie).putLong(8, mask);
    return this;
  }

  public FlowMessage table(int table) {
    return set(16, number(1, table));
  }

  public FlowMessage command(int command) {
    return set(17, number(1, command));
  }

  public FlowMessage timeouts(int idle, int hard) {
    return set(18, join(number(2, idle), number(2, hard)));
  }

  public FlowMessage priority(int priority) {
    return set(22, number(2, priority));
  }

  public FlowMessage buffer(int id) {
    return set(24, number(4, id));
  }

  public FlowMessage outPort(int port) {
    return set(28, number(4, port));
  }

  public FlowMessage outGroup(int group) {
    return set(32, number(4, group));
  }

  public FlowMessage flags(int flags) {
    return set(36, number(2, flags));
  }

  private FlowMessage set(int offset, byte[] bytes) {
    head.put(offset, bytes);
    return this;
  }

  public FlowMessage instruction(byte[] bytes) {
    instructions = join(instructions, bytes);
    return this;
  }

  public FlowMessage goTo(int table) {
    return instruction(item(1, number(1, table)));
  }

  public FlowMessage metadata(long value, long mask) {
    return instruction(item(2, new byte[4], number(8, value), number(8, mask)));
  }

  public FlowMessage write(String actions) {
    return instruction(item(3, new byte[4], Messages.actions(actions)));
  }

  public FlowMessage apply(String actions) {
    return instruction(item(4, new byte[4], Messages.actions(actions)));
  }

  public FlowMessage clear() {
    return instruction(item(5));
  }

  public FlowMessage meter(int id) {
    return instruction(item(6, number(4, id)));
  }

  public byte[] bytes() {
    return Messages.message(MessageType.FLOW_MOD, head.array(), match, instructions);
  }
}
