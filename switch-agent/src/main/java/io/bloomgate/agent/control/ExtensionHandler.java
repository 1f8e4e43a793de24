package io.bloomgate.agent.control;

import static io.bloomgate.rules.openflow.ErrorCode.BAD_EXPERIMENTER;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_EXPERIMENTER_TYPE;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_PACKET;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_TABLE_ID;
import static io.bloomgate.rules.openflow.ErrorCode.NOT_PERMITTED;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_MOD_BAD_CONFIG;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.DescribedFrames;
import io.bloomgate.agent.pipeline.Tracer;
import io.bloomgate.agent.table.BitFlipper;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.agent.table.Tables;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.extension.Extension;
import io.bloomgate.tables.extension.Trace;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Answers Bloomgate's experimenter multipart requests. */
public final class ExtensionHandler {
  private static final int MAX_NAME_BYTES = 255;

  private final Datapath datapath;
  private final PortControl ports;
  private final boolean allowsFaults;
  private final Frame traced = new Frame();
  private Tracer tracer;

  public ExtensionHandler(Datapath datapath, PortControl ports, boolean allowsFaults) {
    this.datapath = datapath;
    this.ports = ports;
    this.allowsFaults = allowsFaults;
  }

  /** The items of the reply. */
  List<byte[]> answer(Connection from, Multipart.Vendor request) {
    BAD_EXPERIMENTER.unless(
        request.experimenter() == Extension.EXPERIMENTER_ID, "that vendor is unsupported");
    from.mayCopyFilters = true;
    return switch (request.subtype()) {
      case Extension.REPORT -> {
        BAD_LENGTH.unless(request.body().length == 0, "a request for reports has no body");
        yield datapath.tables().inUse().stream().map(ExtensionHandler::report).toList();
      }
      case Extension.CONFIGURE -> {
        RequestHandler.requireWriter(from);
        Extension.Configure wanted = decode(Extension::decodeConfigure, request.body());
        yield List.of(report(datapath.tables().configure(wanted.tableId(), wanted.settings())));
      }
      case Extension.TREE -> {
        RequestHandler.requireWriter(from);
        Extension.Tree wanted = decode(Extension::decodeTree, request.body());
        yield List.of(report(datapath.tables().useTree(wanted.tableId(), wanted.tree())));
      }
      case Trace.TYPE -> trace(request.body());
      case LocalRequests.ADD_PORT, LocalRequests.REMOVE_PORT, LocalRequests.BREAK_FILTER -> {
        NOT_PERMITTED.unless(!from.toController, "only a client of --listen may ask that");
        RequestHandler.requireWriter(from);
        yield List.of(answerLocal(request.subtype(), ByteBuffer.wrap(request.body())));
      }
      default -> throw BAD_EXPERIMENTER_TYPE.because("the extension has no such request");
    };
  }

  private static byte[] report(FlowTable table) {
    return Extension.encode(table.report());
  }

  private static <T> T decode(Function<byte[], T> decoder, byte[] body) {
    try {
      return decoder.apply(body);
    } catch (IllegalArgumentException e) {
      boolean cutShort = e.getCause() instanceof BufferUnderflowException;
      throw (cutShort ? BAD_LENGTH : TABLE_MOD_BAD_CONFIG).because(e.getMessage());
    }
  }

  private List<byte[]> trace(byte[] body) {
    BAD_LENGTH.unless(body.length > 0, "a trace needs a packet");
    if (body[0] == Trace.TEXT) {
      try {
        DescribedFrames.load(new String(body, 1, body.length - 1, UTF_8), traced);
      } catch (InputException e) {
        throw BAD_PACKET.because(e.getMessage());
      }
    } else {
      int start = 1 + Integer.BYTES;
      BAD_PACKET.unless(
          body[0] == Trace.FRAME && body.length >= start + RequestHandler.ETHERNET_HEADER_BYTES,
          "a trace needs a frame or its description");
      traced.load(Arrays.copyOfRange(body, start, body.length), ByteBuffer.wrap(body).getInt(1));
    }
    if (tracer == null) {
      tracer = new Tracer(datapath);
    }
    return tracer.trace(traced).stream().map(Trace::encode).toList();
  }

  private byte[] answerLocal(int type, ByteBuffer body) {
    int least = type == LocalRequests.ADD_PORT ? Integer.BYTES + 1 : 1;
    BAD_LENGTH.unless(
        body.remaining() >= least && body.remaining() <= MAX_NAME_BYTES, "the length is wrong");
    try {
      int number =
          switch (type) {
            case LocalRequests.ADD_PORT -> addPort(body.getInt(), body);
            case LocalRequests.REMOVE_PORT -> ports.remove(UTF_8.decode(body).toString());
            default -> breakFilter(Byte.toUnsignedInt(body.get()));
          };
      return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
    } catch (IllegalArgumentException e) {
      byte[] why = e.getMessage().getBytes(UTF_8);
      ByteBuffer answer = ByteBuffer.allocate(Integer.BYTES + why.length);
      return answer.putInt(LocalRequests.FAILED).put(why).array();
    }
  }

  private int addPort(int number, ByteBuffer name) {
    return ports.add(UTF_8.decode(name).toString(), number);
  }

  private int breakFilter(int tableId) {
    NOT_PERMITTED.unless(allowsFaults, "the switch was not started with --allow-faults");
    FlowTable table = tableId < Tables.COUNT ? datapath.tables().get(tableId) : null;
    BAD_TABLE_ID.unless(table != null, "that table is not in use");
    if (!BitFlipper.breakFilter(table)) {
      throw new IllegalArgumentException("no one bit of this filter stops an entry's packet");
    }
    return 1;
  }
}
