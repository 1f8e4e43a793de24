package io.bloomgate.agent.control;

import static io.bloomgate.rules.openflow.ErrorCode.BAD_PACKET;
import static io.bloomgate.rules.openflow.ErrorCode.BAD_PORT;
import static io.bloomgate.rules.openflow.ErrorCode.BUFFER_UNKNOWN;
import static io.bloomgate.rules.openflow.ErrorCode.CONFIG_BAD_FLAGS;
import static io.bloomgate.rules.openflow.ErrorCode.CONFIG_BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.IS_SLAVE;
import static io.bloomgate.rules.openflow.ErrorCode.QUEUE_BAD_PORT;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_MOD_BAD_CONFIG;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_MOD_BAD_TABLE;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.Role;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Replies;
import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.openflow.request.Request;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.Egress;
import io.bloomgate.agent.pipeline.SwitchPort;
import io.bloomgate.agent.pipeline.Worker;
import io.bloomgate.agent.table.ActionCompiler;
import io.bloomgate.agent.table.Step;
import io.bloomgate.agent.table.Tables;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.MessageType;
import java.util.List;
import java.util.Set;

/** Carries out requests. Each has taken effect in full when its call returns. */
public final class RequestHandler {
  static final int ETHERNET_HEADER_BYTES = 14;

  /** Normal, drop, and Open vSwitch's nx-match. The one left out is reassembly. */
  private static final Set<Integer> FRAGMENT_MODES = Set.of(0, 1, 3);

  private static final int MAX_MISS_SEND_LENGTH = 0xffe5;

  /** Once the behaviour on a miss, which OpenFlow 1.3 says to ignore. */
  private static final int DEPRECATED_TABLE_CONFIG = 3;

  private final long datapathId;
  private final Datapath datapath;
  private final Tables tables;
  private final Connections connections;
  private final PortControl ports;
  private final MultipartHandler multiparts;
  private final Egress egress;
  private final Worker worker;
  private final Frame frame = new Frame();

  public RequestHandler(
      long datapathId,
      Datapath datapath,
      Connections connections,
      PortControl ports,
      Egress egress,
      ExtensionHandler extension) {
    this.datapathId = datapathId;
    this.datapath = datapath;
    this.tables = datapath.tables();
    this.connections = connections;
    this.ports = ports;
    this.egress = egress;
    multiparts = new MultipartHandler(datapathId, datapath, ports, extension);
    worker = Worker.forPacketOut(datapath, egress, connections::publish);
  }

  void handle(Connection from, int xid, Request request) {
    // Whatever follows a packet-out, a barrier above all, finds its frames gone and counted.
    if (!(request instanceof Request.PacketOut || request instanceof FlowMod)) {
      flushPackets();
    }
    if (!(request instanceof FlowMod)) {
      tables.publish();
    }
    switch (request) {
      case Request.Change change -> change(from, change);
      case Request.Plain plain -> answer(from, xid, plain);
      case Multipart multipart -> multiparts.handle(from, xid, multipart);
    }
  }

  void flushPackets() {
    egress.flush();
  }

  static void requireWriter(Connection from) {
    IS_SLAVE.unless(from.role != Role.SLAVE, "a slave may only read");
  }

  private void change(Connection from, Request.Change request) {
    requireWriter(from);
    switch (request) {
      case FlowMod mod when from.mayCopyFilters -> tables.apply(mod);
      case FlowMod mod -> tables.applyLoosely(mod);
      case Request.PacketOut out -> packetOut(out);
      case GroupMod mod -> tables.apply(mod);
      case MeterMod mod -> tables.apply(mod);
      case Request.PortMod mod -> ports.apply(mod);
      case Request.SetConfig config -> configure(from, config);
      case Request.TableMod mod -> {
        TABLE_MOD_BAD_TABLE.unless(
            mod.tableId() < Tables.COUNT || mod.tableId() == Wire.ALL_TABLES, "no such table");
        TABLE_MOD_BAD_CONFIG.unless(
            (mod.config() & ~DEPRECATED_TABLE_CONFIG) == 0, "a bit is unknown");
      }
    }
  }

  private void answer(Connection from, int xid, Request.Plain request) {
    switch (request) {
      case Request.Barrier barrier -> Replies.barrier(from.out(), xid);
      case Request.Echo echo -> Replies.echo(from.out(), MessageType.ECHO_REPLY, xid, echo.data());
      case Request.EchoReply reply -> from.onEchoReply(xid);
      case Request.Hello again -> from.say("ignored a second HELLO");
      case Request.PeerError error ->
          from.say("the peer sent error type " + error.type() + ", code " + error.code());
      case Request.GetFeatures get -> Replies.features(from.out(), xid, datapathId, Tables.COUNT);
      case Request.GetConfig get ->
          Replies.config(from.out(), xid, datapath.fragmentMode(), from.missSendLength);
      case Request.GetQueues get -> {
        List<Integer> numbers =
            ports.select(get.port(), QUEUE_BAD_PORT).stream().map(SwitchPort::number).toList();
        Replies.queues(from.out(), xid, get.port(), numbers, ActionCompiler.QUEUES);
      }
      case Request.SetRole set -> {
        long generation = connections.setRole(from, set.role(), set.generation());
        Replies.role(from.out(), xid, from.role, generation);
      }
      case Request.GetAsync get ->
          Replies.async(from.out(), xid, from.masterEvents, from.slaveEvents);
      case Request.SetAsync set -> {
        from.masterEvents = set.master();
        from.slaveEvents = set.slave();
        connections.changed();
      }
    }
  }

  private void configure(Connection from, Request.SetConfig request) {
    CONFIG_BAD_FLAGS.unless(
        FRAGMENT_MODES.contains(request.flags()), "fragments can only be switched or dropped");
    CONFIG_BAD_LENGTH.unless(
        request.missSendLength() <= MAX_MISS_SEND_LENGTH
            || request.missSendLength() == Action.Output.WHOLE_FRAME,
        "miss_send_len is out of range");
    datapath.setFragmentMode(request.flags());
    from.missSendLength = request.missSendLength();
  }

  private void packetOut(Request.PacketOut request) {
    BUFFER_UNKNOWN.unless(request.bufferId() == Wire.NO_BUFFER, "the switch buffers no packets");
    int inPort = request.inPort();
    BAD_PORT.unless(
        Integer.compareUnsigned(inPort, Port.MAX) <= 0
            || Integer.compareUnsigned(inPort, Port.CONTROLLER) >= 0,
        "no packet comes from that port");
    Step[] steps = tables.groups().compiler().forPacketOut(request.actions());
    if (request.frame().length == 0 && request.actions().isEmpty()) {
      return; // Controllers send this to drop a packet, which was never buffered.
    }
    BAD_PACKET.unless(request.frame().length >= ETHERNET_HEADER_BYTES, "the frame is too short");
    frame.load(request.frame(), inPort);
    worker.execute(steps, frame);
  }
}
