package io.bloomgate.agent.control;

import static io.bloomgate.rules.openflow.ErrorCode.BAD_PORT;
import static io.bloomgate.rules.openflow.ErrorCode.QUEUE_BAD_PORT;
import static io.bloomgate.rules.openflow.ErrorCode.QUEUE_BAD_QUEUE;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_FEATURES_NOT_PERMITTED;

import io.bloomgate.agent.openflow.TableFeatures;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.MultipartReply;
import io.bloomgate.agent.openflow.reply.Statistics;
import io.bloomgate.agent.openflow.reply.Statistics.Count;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.SwitchPort;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.agent.table.ActionCompiler;
import io.bloomgate.agent.table.FlowEntry;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.agent.table.Groups;
import io.bloomgate.agent.table.Meters;
import io.bloomgate.agent.table.Tables;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Answers multipart requests. What a reply lists is fixed when the request is taken up. */
final class MultipartHandler {
  private static final List<Integer> TABLE_IDS = IntStream.range(0, Tables.COUNT).boxed().toList();

  private final long datapathId;
  private final Datapath datapath;
  private final Tables tables;
  private final PortControl ports;
  private final ExtensionHandler extension;

  /** One request and its asker. */
  private record Call(Connection from, int xid, Multipart request) {
    <T> void answer(List<T> items, BiConsumer<T, ByteBuf> writer) {
      from.reply(new MultipartReply<>(xid, request, items.iterator(), writer));
    }

    void answer(Consumer<ByteBuf> onlyItem) {
      answer(List.of(onlyItem), Consumer::accept);
    }
  }

  MultipartHandler(
      long datapathId, Datapath datapath, PortControl ports, ExtensionHandler extension) {
    this.datapathId = datapathId;
    this.datapath = datapath;
    this.tables = datapath.tables();
    this.ports = ports;
    this.extension = extension;
  }

  void handle(Connection from, int xid, Multipart request) {
    Call call = new Call(from, xid, request);
    switch (request) {
      case Multipart.Whole whole -> answerWhole(call);
      case Multipart.ById one -> answerById(call, one.id());
      case Multipart.OfFlows flows -> answerFlows(call, tables.select(flows.selector()));
      case Multipart.OfQueues queues -> answerQueues(call, queues);
      case Multipart.Vendor vendor ->
          call.answer(extension.answer(from, vendor), (item, out) -> out.writeBytes(item));
      case Multipart.SetTables set -> {
        if (!set.more()) {
          refuseToSetTables(from);
        } else if (!set.tables().isEmpty()) {
          from.unfinishedXid = xid;
        }
      }
    }
  }

  /** One error answers the request, however many parts it comes in. */
  private static void refuseToSetTables(Connection from) {
    from.unfinishedXid = null;
    RequestHandler.requireWriter(from);
    throw TABLE_FEATURES_NOT_PERMITTED.because("the tables' features are fixed");
  }

  private void answerTableFeatures(Call call) {
    // An empty last part looks like a request to read.
    if (Objects.equals(call.from.unfinishedXid, call.xid)) {
      refuseToSetTables(call.from);
    }
    call.answer(
        TABLE_IDS,
        (id, out) -> TableFeatures.complete(id, Tables.COUNT, tables.capacity()).write(out));
  }

  private void answerWhole(Call call) {
    switch (call.request.type()) {
      case Multipart.DESCRIPTION -> {
        String version = Objects.toString(getClass().getPackage().getImplementationVersion(), "");
        String name = "switch %016x".formatted(datapathId);
        call.answer(out -> Statistics.description(out, ("Bloomgate " + version).strip(), name));
      }
      case Multipart.TABLES -> call.answer(TABLE_IDS, this::writeTable);
      case Multipart.TABLE_FEATURES -> answerTableFeatures(call);
      case Multipart.GROUP_DESCRIPTIONS ->
          call.answer(
              tables.groups().select(GroupMod.ALL_GROUPS),
              (group, out) -> Statistics.groupDescription(group.contents().source(), out));
      case Multipart.GROUP_FEATURES ->
          call.answer(out -> Statistics.groupFeatures(out, Groups.MAX_GROUPS));
      case Multipart.METER_FEATURES ->
          call.answer(out -> Statistics.meterFeatures(out, Meters.MAX_METERS, Meters.MAX_BANDS));
      case Multipart.PORT_DESCRIPTIONS ->
          call.answer(datapath.ports().list(), (port, out) -> port.describe().write(out));
      default -> throw new IllegalStateException("multipart " + call.request + " has a body");
    }
  }

  private void writeTable(int id, ByteBuf out) {
    FlowTable table = tables.get(id);
    if (table == null) {
      Statistics.table(out, id, 0, 0, 0);
    } else {
      long matches = table.matches();
      long lookups = table.flows().counts().lookups();
      Statistics.table(out, id, table.flows().entries().size(), lookups, matches);
    }
  }

  private void answerById(Call call, int id) {
    switch (call.request.type()) {
      case Multipart.PORTS -> answerPorts(call, id);
      case Multipart.GROUPS ->
          call.answer(
              tables.groups().select(id),
              (group, out) -> Statistics.group(group.usage(datapath.now()), out));
      case Multipart.METERS ->
          call.answer(
              tables.meters().select(id),
              (meter, out) -> Statistics.meter(meter.usage(datapath.now()), out));
      case Multipart.METER_CONFIGS ->
          call.answer(
              tables.meters().select(id),
              (meter, out) -> Statistics.meterConfig(meter.source(), out));
      default -> throw new IllegalStateException("multipart " + call.request + " names no id");
    }
  }

  private void answerPorts(Call call, int number) {
    call.answer(
        ports.select(number, BAD_PORT).stream().map(this::itemOf).toList(), Consumer::accept);
  }

  private Consumer<ByteBuf> itemOf(SwitchPort port) {
    PortCounts counts = ports.counts(port);
    return out -> Statistics.port(out, port.number(), counts, datapath.now() - port.addedAt());
  }

  private void answerFlows(Call call, List<FlowEntry> flows) {
    if (call.request.type() == Multipart.FLOWS) {
      call.answer(flows, (flow, out) -> Statistics.flow(flow.statistics(datapath.now()), out));
      return;
    }
    Count total = flows.stream().map(flow -> flow.counter().read()).reduce(Count.ZERO, Count::plus);
    call.answer(out -> Statistics.aggregate(out, total, flows.size()));
  }

  private void answerQueues(Call call, Multipart.OfQueues request) {
    List<SwitchPort> selected = ports.select(request.port(), QUEUE_BAD_PORT);
    List<Integer> queues =
        IntStream.range(0, ActionCompiler.QUEUES)
            .filter(queue -> request.queue() == Wire.ANY || request.queue() == queue)
            .boxed()
            .toList();
    QUEUE_BAD_QUEUE.unless(!queues.isEmpty(), "there is no such queue");
    call.answer(
        selected.stream().flatMap(port -> queues.stream().map(id -> itemOf(port, id))).toList(),
        Consumer::accept);
  }

  private Consumer<ByteBuf> itemOf(SwitchPort port, int queue) {
    Count sent = queue == 0 ? defaultQueue(port) : port.queue(queue).read();
    return out ->
        Statistics.queue(out, port.number(), queue, sent, datapath.now() - port.addedAt());
  }

  private Count defaultQueue(SwitchPort port) {
    Count others =
        IntStream.range(1, ActionCompiler.QUEUES)
            .mapToObj(queue -> port.queue(queue).read())
            .reduce(Count.ZERO, Count::plus);
    PortCounts all = ports.counts(port);
    return new Count(
        Math.max(0, all.transmittedPackets() - others.packets()),
        Math.max(0, all.transmittedBytes() - others.bytes()));
  }
}
