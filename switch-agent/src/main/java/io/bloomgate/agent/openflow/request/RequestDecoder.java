package io.bloomgate.agent.openflow.request;

import static io.bloomgate.rules.openflow.ErrorCode.BAD_EXPERIMENTER;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_EXPERIMENTER_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_MULTIPART;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_VERSION;
import static io.bloomgate.rules.openflow.ErrorCode.MULTIPART_OVERFLOW;
import static io.bloomgate.rules.openflow.ErrorCode.ROLE_BAD;

import io.bloomgate.agent.openflow.EventMasks;
import io.bloomgate.agent.openflow.Role;
import io.bloomgate.agent.openflow.TableFeatures;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.rules.openflow.ActionCodec;
import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.rules.openflow.Tlv;
import io.bloomgate.tables.extension.Extension;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.ArrayList;
import java.util.List;

/** Turns one whole message into a {@link Request}. */
public final class RequestDecoder {
  public static final int VERSION_BITMAP = 1;

  private RequestDecoder() {}

  /**
   * Decodes a message of at least a header, and leaves the buffer as it was.
   *
   * @throws Refusal whatever is wrong with it
   */
  public static Request decode(ByteBuf message) {
    int type = Wire.type(message);
    ByteBuf in = message.slice().skipBytes(Wire.HEADER_BYTES);
    // These two look the same in every version, and an error is never answered with another.
    if (type == MessageType.HELLO) {
      return readHello(Wire.version(message), in);
    } else if (type == MessageType.ERROR) {
      return in.readableBytes() < 4
          ? new Request.PeerError(-1, -1)
          : new Request.PeerError(in.readUnsignedShort(), in.readUnsignedShort());
    }
    BAD_VERSION.unless(Wire.version(message) == Wire.VERSION, "only OpenFlow 1.3 is spoken");
    Request request = readBody(type, in);
    BAD_LENGTH.unless(!in.isReadable(), "the message is too long for its type");
    return request;
  }

  private static Request readBody(int type, ByteBuf in) {
    return switch (type) {
      case MessageType.ECHO_REQUEST -> new Request.Echo(readRest(in));
      case MessageType.ECHO_REPLY -> new Request.EchoReply(readRest(in));
      case MessageType.EXPERIMENTER ->
          throw need(in, 8).readInt() == Extension.EXPERIMENTER_ID
              ? BAD_EXPERIMENTER_TYPE.because("the extension has multipart messages only")
              : BAD_EXPERIMENTER.because("other vendors' messages are unsupported");
      case MessageType.FEATURES_REQUEST -> new Request.GetFeatures();
      case MessageType.GET_CONFIG_REQUEST -> new Request.GetConfig();
      case MessageType.SET_CONFIG ->
          new Request.SetConfig(need(in, 4).readUnsignedShort(), in.readUnsignedShort());
      case MessageType.PACKET_OUT -> readPacketOut(need(in, 16));
      case MessageType.FLOW_MOD -> ModDecoder.readFlowMod(need(in, 48));
      case MessageType.GROUP_MOD -> ModDecoder.readGroupMod(need(in, 8));
      case MessageType.METER_MOD -> ModDecoder.readMeterMod(need(in, 8));
      case MessageType.PORT_MOD -> ModDecoder.readPortMod(need(in, 32));
      case MessageType.TABLE_MOD ->
          new Request.TableMod(need(in, 8).readUnsignedByte(), in.skipBytes(3).readInt());
      case MessageType.MULTIPART_REQUEST -> readMultipart(need(in, 8));
      case MessageType.BARRIER_REQUEST -> new Request.Barrier();
      case MessageType.QUEUE_GET_CONFIG_REQUEST -> new Request.GetQueues(readPaddedId(in));
      case MessageType.ROLE_REQUEST ->
          new Request.SetRole(
              choose(Role.values(), readPaddedId(need(in, 16)), ROLE_BAD), in.readLong());
      case MessageType.GET_ASYNC_REQUEST -> new Request.GetAsync();
      case MessageType.SET_ASYNC -> readSetAsync(need(in, 24).readSlice(24));
      default -> throw BAD_TYPE.because("a switch takes no message of type " + type);
    };
  }

  /** A damaged element ends the list: the header's version is enough to go on. */
  private static Request readHello(int highestVersion, ByteBuf in) {
    List<Integer> versions = new ArrayList<>();
    while (in.readableBytes() >= 4) {
      int type = in.readUnsignedShort();
      int length = in.readUnsignedShort() - 4;
      if (length < 0 || length > in.readableBytes()) {
        break;
      }
      // A version is one byte, so eight words of bitmap hold them all.
      for (int bit = 0; type == VERSION_BITMAP && bit < Math.min(8, length / 4) * 32; bit++) {
        if ((in.getInt(in.readerIndex() + bit / 32 * 4) >>> (bit % 32) & 1) != 0) {
          versions.add(bit);
        }
      }
      in.skipBytes(Math.min(in.readableBytes(), Tlv.padded(length + 4) - 4));
    }
    return new Request.Hello(highestVersion, versions);
  }

  private static Request readPacketOut(ByteBuf in) {
    int bufferId = in.readInt();
    int inPort = in.readInt();
    int actionBytes = in.readUnsignedShort();
    ByteBuf actions = need(in.skipBytes(6), actionBytes).readSlice(actionBytes);
    return new Request.PacketOut(
        bufferId, inPort, ActionCodec.read(actions.nioBuffer()), readRest(in));
  }

  private static Request readSetAsync(ByteBuf in) {
    return new Request.SetAsync(
        new EventMasks(in.getInt(0), in.getInt(8), in.getInt(16)),
        new EventMasks(in.getInt(4), in.getInt(12), in.getInt(20)));
  }

  private static Request readMultipart(ByteBuf in) {
    int type = in.readUnsignedShort();
    boolean more = (in.readUnsignedShort() & Multipart.MORE) != 0;
    in.skipBytes(4);
    Multipart request =
        switch (type) {
          case Multipart.DESCRIPTION,
              Multipart.TABLES,
              Multipart.GROUP_DESCRIPTIONS,
              Multipart.GROUP_FEATURES,
              Multipart.METER_FEATURES,
              Multipart.PORT_DESCRIPTIONS ->
              new Multipart.Whole(type);
          case Multipart.FLOWS, Multipart.AGGREGATE ->
              new Multipart.OfFlows(type, readSelector(need(in, 40)));
          case Multipart.PORTS, Multipart.GROUPS, Multipart.METERS, Multipart.METER_CONFIGS ->
              new Multipart.ById(type, readPaddedId(in));
          case Multipart.QUEUES ->
              new Multipart.OfQueues(type, need(in, 8).readInt(), in.readInt());
          case Multipart.TABLE_FEATURES ->
              in.isReadable() || more ? readTables(in, more) : new Multipart.Whole(type);
          case Multipart.EXPERIMENTER ->
              new Multipart.Vendor(type, need(in, 8).readInt(), in.readInt(), readRest(in));
          default -> throw BAD_MULTIPART.because("there is no multipart of type " + type);
        };
    MULTIPART_OVERFLOW.unless(
        !more || type == Multipart.TABLE_FEATURES, "this request must come in one part");
    return request;
  }

  private static Multipart readTables(ByteBuf in, boolean more) {
    List<TableFeatures> tables = new ArrayList<>();
    while (in.isReadable()) {
      tables.add(TableFeatures.read(in));
    }
    return new Multipart.SetTables(Multipart.TABLE_FEATURES, tables, more);
  }

  private static FlowSelector readSelector(ByteBuf in) {
    int tableId = in.readUnsignedByte();
    int outPort = in.skipBytes(3).readInt();
    int outGroup = in.readInt();
    long cookie = in.skipBytes(4).readLong();
    long cookieMask = in.readLong();
    return new FlowSelector(
        tableId, ModDecoder.readMatch(in).value(), cookie, cookieMask, outPort, outGroup);
  }

  private static int readPaddedId(ByteBuf in) {
    return (int) (need(in, 8).readLong() >>> 32);
  }

  static byte[] readRest(ByteBuf in) {
    return ByteBufUtil.getBytes(in.readSlice(in.readableBytes()));
  }

  private static ByteBuf need(ByteBuf in, int bytes) {
    BAD_LENGTH.unless(in.readableBytes() >= bytes, "the message is too short for its type");
    return in;
  }

  /** The constant with a number, of an enum whose order is that of the wire. */
  static <T> T choose(T[] choices, int number, ErrorCode error) {
    if (number < 0 || number >= choices.length) {
      throw error.because(number + " is none of " + List.of(choices));
    }
    return choices[number];
  }
}
