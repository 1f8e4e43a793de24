package io.bloomgate.agent.control;

import static io.bloomgate.agent.openflow.ErrorCode.BAD_EXPERIMENTER;
import static io.bloomgate.agent.openflow.ErrorCode.BAD_EXPERIMENTER_TYPE;
import static io.bloomgate.agent.openflow.ErrorCode.BAD_LENGTH;
import static io.bloomgate.agent.openflow.ErrorCode.TABLE_MOD_BAD_CONFIG;

import io.bloomgate.agent.openflow.Multipart;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.tables.extension.Extension;
import java.nio.BufferUnderflowException;
import java.util.List;

/** Answers Bloomgate's experimenter multipart requests. */
public final class ExtensionHandler {
  private final Datapath datapath;

  public ExtensionHandler(Datapath datapath) {
    this.datapath = datapath;
  }

  /** The items of the reply. */
  List<byte[]> answer(Connection from, Multipart.Vendor request) {
    BAD_EXPERIMENTER.unless(
        request.experimenter() == Extension.EXPERIMENTER_ID, "that vendor is unsupported");
    return switch (request.subtype()) {
      case Extension.REPORT -> {
        BAD_LENGTH.unless(request.body().length == 0, "a request for reports has no body");
        yield datapath.tables().inUse().stream().map(ExtensionHandler::report).toList();
      }
      case Extension.CONFIGURE -> {
        RequestHandler.requireWriter(from);
        Extension.Configure wanted = decodeConfigure(request.body());
        yield List.of(report(datapath.tables().configure(wanted.tableId(), wanted.settings())));
      }
      default -> throw BAD_EXPERIMENTER_TYPE.because("the extension has no such request");
    };
  }

  private static byte[] report(FlowTable table) {
    return Extension.encode(table.report());
  }

  private static Extension.Configure decodeConfigure(byte[] body) {
    try {
      return Extension.decodeConfigure(body);
    } catch (IllegalArgumentException e) {
      boolean cutShort = e.getCause() instanceof BufferUnderflowException;
      throw (cutShort ? BAD_LENGTH : TABLE_MOD_BAD_CONFIG).because(e.getMessage());
    }
  }
}
