package io.bloomgate.agent.rig;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.extension.Extension;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** A controller's messages, written out plainly. Each has the xid {@link #XID}. */
public final class Messages {
  public static final int XID = 0x01020304;
  public static final int ANY = -1;
  public static final byte[] HELLO = hex("04000010 00000001 00010008 00000010");

  private Messages() {}

  public static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  /** The low bytes of a number, most significant first. */
  public static byte[] number(int bytes, long value) {
    return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(value).array(), 8 - bytes, 8);
  }

  public static byte[] message(int type, byte[]... parts) {
    byte[] body = join(parts);
    return join(number(2, 0x400 + type), number(2, 8 + body.length), number(4, XID), body);
  }

  public static byte[] multipart(int type, byte[]... parts) {
    return message(MessageType.MULTIPART_REQUEST, number(2, type), new byte[6], join(parts));
  }

  public static byte[] extension(int type, byte[] body) {
    return multipart(0xffff, number(4, Extension.EXPERIMENTER_ID), number(4, type), body);
  }

  public static byte[] flowStatistics(int type, int table, String match) {
    return multipart(
        type, number(1, table), new byte[3], number(8, ANY), new byte[20], match(match));
  }

  public static byte[] role(int role, long generation) {
    return message(MessageType.ROLE_REQUEST, number(4, role), new byte[4], number(8, generation));
  }

  public static byte[] packetOut(int inPort, String actions, byte[] frame) {
    byte[] list = actions(actions);
    byte[] head = join(number(4, ANY), number(4, inPort), number(2, list.length), new byte[6]);
    return message(MessageType.PACKET_OUT, head, list, frame);
  }

  public static byte[] portMod(int port, long mac, int config, int mask) {
    return message(
        MessageType.PORT_MOD,
        number(4, port),
        new byte[4],
        number(8, mac << 16),
        number(4, config),
        number(4, mask),
        new byte[8]);
  }

  public static byte[] groupMod(int command, int type, int id, byte[]... buckets) {
    byte[] head = join(number(2, command), number(2, type << 8), number(4, id));
    return message(MessageType.GROUP_MOD, head, join(buckets));
  }

  public static byte[] bucket(String actions) {
    return bucket(0, ANY, ANY, actions);
  }

  public static byte[] bucket(int weight, int watchPort, int watchGroup, String actions) {
    byte[] list = actions(actions);
    byte[] watches = join(number(4, watchPort), number(4, watchGroup), new byte[4]);
    return join(number(2, 16 + list.length), number(2, weight), watches, list);
  }

  public static byte[] meterMod(int command, int flags, int id, byte[]... bands) {
    byte[] head = join(number(2, command), number(2, flags), number(4, id));
    return message(MessageType.METER_MOD, head, join(bands));
  }

  public static byte[] band(int type, int rate, int burst, int precedence) {
    return item(type, number(4, rate), number(4, burst), number(1, precedence));
  }

  /** An action, instruction or band: a type, a length, and a body padded to eight bytes. */
  public static byte[] item(int type, byte[]... parts) {
    byte[] body = join(parts);
    int length = (4 + body.length + 7) / 8 * 8;
    return Arrays.copyOf(join(number(2, type), number(2, length), body), length);
  }

  public static byte[] matchOf(byte[]... fields) {
    byte[] body = join(fields);
    byte[] match = join(number(2, 1), number(2, 4 + body.length), body);
    return Arrays.copyOf(match, (match.length + 7) / 8 * 8);
  }

  public static byte[] match(String text) {
    return matchOf(
        RuleText.parseMatch(text).terms().stream().map(Messages::field).toArray(byte[][]::new));
  }

  private static byte[] field(Match.Term term) {
    byte[] value = value(term.field(), term.high(), term.low());
    return term.isExact()
        ? field(term.field(), 0, value)
        : field(term.field(), 1, join(value, value(term.field(), term.maskHigh(), term.maskLow())));
  }

  private static byte[] field(Field field, int hasMask, byte[] payload) {
    int head = field.oxmNumber() << 9 | hasMask << 8 | payload.length;
    return join(hex("8000"), number(2, head), payload);
  }

  private static byte[] value(Field field, long high, long low) {
    return switch (field.width()) {
      case 128 -> join(number(8, high), number(8, low));
      case 20 -> number(4, low);
      default -> number((field.width() + 7) / 8, low);
    };
  }

  /** Actions as rule text; one that starts with 0x is given as its bytes. */
  public static byte[] actions(String text) {
    if (text.startsWith("0x")) {
      return hex(text.substring(2));
    }
    List<Action> actions = RuleText.parseActions(text);
    return join(actions.stream().map(Messages::action).toArray(byte[][]::new));
  }

  private static byte[] action(Action action) {
    return switch (action) {
      case Action.Output a -> item(0, number(4, a.port()), number(2, a.maxLength()));
      case Action.CopyTtlOut a -> item(11);
      case Action.CopyTtlIn a -> item(12);
      case Action.SetMplsTtl a -> item(15, number(1, a.ttl()));
      case Action.DecMplsTtl a -> item(16);
      case Action.PushVlan a -> item(17, number(2, a.etherType()));
      case Action.PopVlan a -> item(18);
      case Action.PushMpls a -> item(19, number(2, a.etherType()));
      case Action.PopMpls a -> item(20, number(2, a.etherType()));
      case Action.SetQueue a -> item(21, number(4, a.queueId()));
      case Action.Group a -> item(22, number(4, a.groupId()));
      case Action.SetIpTtl a -> item(23, number(1, a.ttl()));
      case Action.DecIpTtl a -> item(24);
      case Action.SetField a -> item(25, field(a.field(), 0, value(a.field(), a.high(), a.low())));
      case Action.PushPbb a -> item(26, number(2, a.etherType()));
      case Action.PopPbb a -> item(27);
      case Action.RateLimit a -> throw new IllegalArgumentException("a switch needs a meter");
      case Action.Forward a -> throw new IllegalArgumentException("forward is not OpenFlow");
    };
  }
}
