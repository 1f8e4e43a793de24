package io.bloomgate.controller.openflow;

import io.bloomgate.core.channel.FlowError;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.FlowStatistics;
import io.bloomgate.rules.openflow.MatchCodec;
import io.bloomgate.rules.openflow.Oxm;
import io.bloomgate.rules.openflow.Refusal;
import io.bloomgate.rules.openflow.Tlv;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.extension.Extension;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the OpenFlow 1.3 messages that the controller takes, each from its header on. */
final class MessageDecoder {
  /** Past this many flows of one switch, the tables that hold the rest count as unreadable. */
  static final int MAX_FLOWS = 2_000_000;

  private static final int MULTIPART_BODY_AT = 16;
  private static final int EXPERIMENTER_BODY_AT = 24;
  private static final int PORT_BYTES = 64;
  private static final int PORT_NAME_AT = 16;
  private static final int PORT_NAME_BYTES = 16;
  private static final int PORT_DELETED = 1;
  private static final int TABLE_FEATURES_BYTES = 64;
  private static final int PACKET_MATCH_AT = 24;
  private static final int REMOVED_MATCH_AT = 48;
  private static final int INVALID_TTL = 2;

  private MessageDecoder() {}

  static int tableOfPacket(ByteBuffer packetIn) {
    return packetIn.get(15) & 0xff;
  }

  /** The match may hold fields that we do not know, such as Open vSwitch's registers. */
  static int portOfPacket(ByteBuffer packetIn) {
    int end = PACKET_MATCH_AT + packetIn.getChar(PACKET_MATCH_AT + 2);
    for (int at = PACKET_MATCH_AT + 4; at < end; at += 4 + (packetIn.get(at + 3) & 0xff)) {
      if (packetIn.getInt(at) == Oxm.header(Field.IN_PORT, false)) {
        return packetIn.getInt(at + 4);
      }
    }
    return Port.ANY;
  }

  static byte[] frameOf(ByteBuffer packetIn) {
    return bytesFrom(
        packetIn, PACKET_MATCH_AT + Tlv.padded(packetIn.getChar(PACKET_MATCH_AT + 2)) + 2);
  }

  static boolean saysSlave(ByteBuffer error) {
    return error.getChar(8) == ErrorCode.IS_SLAVE.type()
        && error.getChar(10) == ErrorCode.IS_SLAVE.code();
  }

  static boolean isForItsTtl(ByteBuffer packetIn) {
    return packetIn.get(14) == INVALID_TTL;
  }

  /** A flow's last counts, without its instructions. Empty if its match is none that we write. */
  static Optional<InstalledFlow> removedFlow(ByteBuffer message) {
    try {
      Match match = MatchCodec.read(message.position(REMOVED_MATCH_AT).slice());
      Flow flow = new Flow(match, message.getChar(16), message.getLong(8), Instructions.DROP);
      return Optional.of(
          new InstalledFlow(
              message.get(19) & 0xff, flow, true, message.getLong(32), message.getLong(40)));
    } catch (Refusal unknown) {
      return Optional.empty();
    }
  }

  static int portOfStatus(ByteBuffer status) {
    return status.getInt(16);
  }

  static boolean saysUp(ByteBuffer status) {
    return status.get(8) != PORT_DELETED && isUp(status, 16);
  }

  static void addPortsThatAreUp(ByteBuffer reply, List<Integer> ports) {
    for (int at = MULTIPART_BODY_AT; at < reply.limit(); at += PORT_BYTES) {
      if (isUp(reply, at)) {
        ports.add(reply.getInt(at));
      }
    }
  }

  /** Reads a reply that describes ports, or a PORT_STATUS, which has its port at the same place. */
  static void namePorts(ByteBuffer message, Map<Integer, String> names) {
    for (int at = MULTIPART_BODY_AT; at + PORT_BYTES <= message.limit(); at += PORT_BYTES) {
      byte[] name = new byte[PORT_NAME_BYTES];
      message.get(at + PORT_NAME_AT, name);
      names.put(message.getInt(at), new String(name, StandardCharsets.UTF_8).split("\0", 2)[0]);
    }
  }

  static int tablesIn(ByteBuffer features) {
    return features.get(20) & 0xff;
  }

  static int fragmentFlagsIn(ByteBuffer config) {
    return config.getChar(8) & 3;
  }

  static void addTableSizes(ByteBuffer reply, Map<Integer, Integer> sizes) {
    reply.position(MULTIPART_BODY_AT);
    while (reply.hasRemaining()) {
      ByteBuffer table = Tlv.next(reply, 0, TABLE_FEATURES_BYTES, ErrorCode.BAD_LENGTH);
      int entries = table.getInt(60);
      sizes.put(table.get(2) & 0xff, entries < 0 ? Integer.MAX_VALUE : entries);
    }
  }

  static void addFlows(ByteBuffer reply, List<InstalledFlow> flows) {
    reply.position(MULTIPART_BODY_AT);
    while (reply.hasRemaining()) {
      FlowStatistics item = FlowStatistics.read(reply);
      boolean fits = flows.size() < MAX_FLOWS;
      if (fits || flows.getLast().isPlain() || flows.getLast().table() != item.tableId()) {
        Optional<Flow> flow = item.flow();
        flows.add(
            new InstalledFlow(
                item.tableId(),
                flow.orElseGet(
                    () -> new Flow(Match.ANY, item.priority(), item.cookie(), Instructions.DROP)),
                fits && flow.isPresent() && item.idleTimeout() == 0 && item.hardTimeout() == 0,
                item.packets(),
                item.bytes()));
      }
    }
  }

  static void addReports(ByteBuffer reply, List<TableReport> reports) {
    if (reply.limit() > EXPERIMENTER_BODY_AT) {
      reports.addAll(Extension.decodeReports(bytesFrom(reply, EXPERIMENTER_BODY_AT)));
    }
  }

  static FlowError flowError(int type, int code) {
    Optional<ErrorCode> known =
        Stream.of(ErrorCode.values()).filter(e -> e.type() == type && e.code() == code).findAny();
    FlowError.Kind kind = FlowError.Kind.OTHER;
    if (known.equals(Optional.of(ErrorCode.FLOW_TABLE_FULL))) {
      kind = FlowError.Kind.TABLE_FULL;
    } else if (type == ErrorCode.MATCH_BAD_MASK.type()) {
      kind = FlowError.Kind.MATCH;
    } else if (type == ErrorCode.INSTRUCTION_UNKNOWN.type()
        || known.equals(Optional.of(ErrorCode.FLOW_BAD_TABLE_ID))) {
      kind = FlowError.Kind.PIPELINE;
    }
    String name = known.map(ErrorCode::name).orElse("an error");
    return new FlowError(kind, "%s (type %d, code %d)".formatted(name, type, code));
  }

  /** The lowest bit of a port's config says that it is disabled, and of its state, unplugged. */
  private static boolean isUp(ByteBuffer message, int portAt) {
    return ((message.getInt(portAt + 32) | message.getInt(portAt + 36)) & 1) == 0;
  }

  private static byte[] bytesFrom(ByteBuffer message, int start) {
    byte[] bytes = new byte[message.limit() - start];
    message.get(start, bytes);
    return bytes;
  }
}
