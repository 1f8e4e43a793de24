package io.bloomgate.agent.openflow.request;

import static io.bloomgate.agent.openflow.request.RequestDecoder.choose;
import static io.bloomgate.agent.openflow.request.RequestDecoder.readRest;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.FLOW_BAD_COMMAND;
import static io.bloomgate.rules.openflow.ErrorCode.FLOW_BAD_FLAGS;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_BAD_BUCKET;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_BAD_COMMAND;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_BAD_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.METER_BAD_BAND;
import static io.bloomgate.rules.openflow.ErrorCode.METER_BAD_COMMAND;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.openflow.ActionCodec;
import io.bloomgate.rules.openflow.InstructionCodec;
import io.bloomgate.rules.openflow.MatchCodec;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads the messages that change flows, groups, meters and ports, after their header. */
final class ModDecoder {
  private static final FlowMod.Command[] FLOW_COMMANDS = FlowMod.Command.values();

  private ModDecoder() {}

  static FlowMod readFlowMod(ByteBuf in) {
    long cookie = in.readLong();
    long cookieMask = in.readLong();
    int tableId = in.readUnsignedByte();
    FlowMod.Command command = choose(FLOW_COMMANDS, in.readUnsignedByte(), FLOW_BAD_COMMAND);
    int idleTimeout = in.readUnsignedShort();
    int hardTimeout = in.readUnsignedShort();
    int priority = in.readUnsignedShort();
    int bufferId = in.readInt();
    int outPort = in.readInt();
    int outGroup = in.readInt();
    int flags = in.readUnsignedShort();
    FLOW_BAD_FLAGS.unless((flags & ~FlowMod.ALL_FLAGS) == 0, "a flag is unknown");
    Encoded<Match> match = readMatch(in.skipBytes(2));
    byte[] rest = readRest(in);
    return new FlowMod(
        command,
        tableId,
        match,
        priority,
        cookie,
        cookieMask,
        idleTimeout,
        hardTimeout,
        flags,
        bufferId,
        outPort,
        outGroup,
        new Encoded<>(InstructionCodec.read(ByteBuffer.wrap(rest)), rest));
  }

  static Encoded<Match> readMatch(ByteBuf in) {
    ByteBuffer view = in.nioBuffer();
    return new Encoded<>(MatchCodec.read(view), readRest(in.readSlice(view.position())));
  }

  static GroupMod readGroupMod(ByteBuf in) {
    Edit command = choose(Edit.values(), in.readUnsignedShort(), GROUP_BAD_COMMAND);
    GroupMod.Type type = choose(GroupMod.Type.values(), in.readUnsignedByte(), GROUP_BAD_TYPE);
    int groupId = in.skipBytes(1).readInt();
    byte[] bytes = ByteBufUtil.getBytes(in);
    List<GroupMod.Bucket> buckets = new ArrayList<>();
    while (in.isReadable()) {
      ByteBuf bucket = Wire.readItem(in, 0, 16, GROUP_BAD_BUCKET).skipBytes(2);
      buckets.add(
          new GroupMod.Bucket(
              bucket.readUnsignedShort(),
              bucket.readInt(),
              bucket.readInt(),
              ActionCodec.read(bucket.skipBytes(4).nioBuffer())));
    }
    return new GroupMod(command, type, groupId, new Encoded<>(buckets, bytes));
  }

  static MeterMod readMeterMod(ByteBuf in) {
    Edit command = choose(Edit.values(), in.readUnsignedShort(), METER_BAD_COMMAND);
    int flags = in.readUnsignedShort();
    int meterId = in.readInt();
    List<MeterMod.Band> bands = new ArrayList<>();
    while (in.isReadable()) {
      ByteBuf band = Wire.readItem(in, 2, 16, BAD_LENGTH);
      int type = band.readUnsignedShort();
      boolean drops = type == MeterMod.Band.DROP;
      METER_BAD_BAND.unless(drops || type == MeterMod.Band.DSCP_REMARK, "a band's type is unknown");
      BAD_LENGTH.unless(band.readUnsignedShort() == 16, "a band has 16 bytes");
      long rate = band.readUnsignedInt();
      long burst = band.readUnsignedInt();
      bands.add(new MeterMod.Band(drops, rate, burst, drops ? 0 : band.readUnsignedByte()));
    }
    return new MeterMod(command, flags, meterId, bands);
  }

  static Request readPortMod(ByteBuf in) {
    Request request =
        new Request.PortMod(
            in.readInt(),
            in.skipBytes(4).readLong() >>> 16,
            in.readInt(),
            in.readInt(),
            in.readInt());
    in.skipBytes(4);
    return request;
  }
}
