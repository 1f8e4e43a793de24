package io.bloomgate.agent.control;

import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.band;
import static io.bloomgate.agent.rig.Messages.bucket;
import static io.bloomgate.agent.rig.Messages.extension;
import static io.bloomgate.agent.rig.Messages.groupMod;
import static io.bloomgate.agent.rig.Messages.hex;
import static io.bloomgate.agent.rig.Messages.join;
import static io.bloomgate.agent.rig.Messages.message;
import static io.bloomgate.agent.rig.Messages.multipart;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Event;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.pipeline.Worker;
import io.bloomgate.agent.rig.MemoryWiring;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.agent.table.MemoryBudget;
import io.bloomgate.agent.table.Tables;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.SiliconPrices;
import io.bloomgate.tables.extension.Extension;
import io.bloomgate.tables.extension.Trace;
import io.bloomgate.testing.SamplePacket;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Jazzer's way into a whole switch: the input is a run of messages, after which packets meet the
 * tables that they left. Nothing may throw, every reply must be framed, and a request that gets an
 * error must change nothing.
 */
public final class ChannelFuzzer {
  private static final TableSettings SETTINGS =
      TableSettings.tcamBehind(FilterSettings.sizedFor(TableSettings.DEFAULT_FILTER, 8, 1));
  private static final List<byte[]> PACKETS =
      Stream.of(SamplePacket.Kind.values())
          .map(
              kind ->
                  new SamplePacket(kind, kind.name().endsWith("6"), false, new Random(1)).bytes())
          .toList();

  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final Tables tables;
  private final Connections connections;
  private final MemoryWiring wiring;
  private long now;

  private ChannelFuzzer() {
    tables =
        new Tables(
            8,
            Banking.DEFAULT.rows(),
            SETTINGS,
            SiliconPrices.DEFAULT,
            new MemoryBudget(1 << 20),
            () -> now,
            this::publish);
    Datapath datapath = new Datapath(tables, PuntLimits.DEFAULT, 1, () -> now);
    connections =
        new Connections(
            datapath,
            channel.eventLoop(),
            new Lingering(),
            new Log(ChannelFuzzer::check),
            any -> {});
    wiring =
        new MemoryWiring(
            egress -> Worker.forPorts(datapath, egress, connections::puntsQueued), port -> {});
    PortControl ports = new PortControl(datapath, wiring, this::publish);
    ports.add("eth1", 1);
    ports.add("eth2", 2);
    RequestHandler handler =
        new RequestHandler(
            1, datapath, connections, ports, wiring, new ExtensionHandler(datapath, ports, false));
    Connection connection = new Connection("peer", false, channel, connections, handler);
    channel.config().setAllocator(new UnpooledByteBufAllocator(false));
    channel.pipeline().addLast(new Framer(), connection).fireChannelActive();
  }

  private void publish(Event event) {
    connections.publish(event);
  }

  private static void check(String logLine) {
    if (logLine.startsWith("peer: closing")) {
      throw new AssertionError(logLine);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) {
    ChannelFuzzer fuzzer = new ChannelFuzzer();
    fuzzer.isRefused(Messages.HELLO);
    for (int at = 0; input.length - at >= Wire.HEADER_BYTES; ) {
      // Lengths are mended, or nearly every mutation would end at the framing.
      int length = Math.clamp(ByteBuffer.wrap(input).getChar(at + 2), 8, input.length - at);
      byte[] message =
          ByteBuffer.allocate(length).put(input, at, length).putChar(2, (char) length).array();
      List<Object> before = fuzzer.state();
      if (fuzzer.isRefused(message) && !fuzzer.state().equals(before)) {
        throw new AssertionError("a refused request changed the tables");
      }
      at += length;
    }
    fuzzer.finish();
  }

  private List<Object> state() {
    List<Object> state = new ArrayList<>();
    tables.inUse().forEach(table -> state.addAll(table.flows().entries()));
    tables.groups().select(GroupMod.ALL_GROUPS).forEach(group -> state.add(group.contents()));
    tables.meters().select(MeterMod.ALL_METERS).forEach(meter -> state.add(meter.source()));
    return state;
  }

  private boolean isRefused(byte[] message) {
    channel.writeInbound(Unpooled.wrappedBuffer(message));
    boolean refused = false;
    for (ByteBuf out = channel.readOutbound(); out != null; out = channel.readOutbound()) {
      while (out.isReadable()) {
        if (Wire.version(out) != Wire.VERSION || Wire.length(out) < Wire.HEADER_BYTES) {
          throw new AssertionError("a reply is badly framed");
        }
        refused |= Wire.type(out) == MessageType.ERROR;
        out.skipBytes(Wire.length(out));
      }
      out.release();
    }
    if (!channel.isOpen()) {
      throw new AssertionError("the connection was closed");
    }
    return refused;
  }

  private void finish() {
    PACKETS.forEach(packet -> wiring.receive(1, packet));
    now += 100_000_000_000L;
    tables.expire();
    if (isRefused(join(Messages.flowStatistics(1, 0xff, ""), multipart(7)))) {
      throw new AssertionError("the tables cannot be listed");
    }
    if (tables.inUse().stream().anyMatch(table -> table.flows().counts().falseNegatives() > 0)) {
      throw new AssertionError("a filter gave a false negative");
    }
    channel.finishAndReleaseAll();
  }

  /** Good inputs to start from. */
  public static List<byte[]> seeds() {
    byte[] packet = PACKETS.getFirst();
    String tags =
        "push_vlan:0x8100,push_mpls:0x8847,copy_ttl_out,dec_mpls_ttl,push_pbb:0x88e7,pop_pbb,flood";
    return List.of(
        join(
            flow("ip").apply(tags).timeouts(1, 2).flags(1).bytes(),
            flow("").command(1).apply("normal").bytes()),
        join(
            flow("tcp,tcp_dst=0/0x8000")
                .write("set_field:1->tcp_src")
                .metadata(1, 3)
                .goTo(1)
                .bytes(),
            flow("").table(1).clear().bytes()),
        join(
            flow("ipv6,ipv6_dst=::/1").apply("dec_ttl,controller").bytes(),
            flow("ipv6").command(3).bytes()),
        join(
            groupMod(0, 1, 1, bucket(1, 2, -1, "output:2")),
            groupMod(0, 3, 2, bucket(0, 1, 1, "group:1")),
            flow("").apply("group:2").bytes()),
        join(
            Messages.meterMod(0, 5, 1, band(1, 9, 1, 0), band(2, 1, 1, 1)),
            flow("").meter(1).bytes(),
            multipart(9, new byte[8])),
        join(
            flow("").apply("set_queue:1,in_port").bytes(),
            Messages.packetOut(1, "table,controller", packet)),
        join(
            Messages.role(2, 1),
            message(28, new byte[24]),
            message(9, hex("00010080")),
            message(22, hex("00000001 00000000"))),
        join(
            Messages.portMod(1, MemoryWiring.macOf(1), 1, 1),
            multipart(5, hex("00000001 00000001")),
            multipart(13)),
        multipart(12, hex("0048"), new byte[62], hex("0008 0008 80000004")),
        join(
            extension(Extension.CONFIGURE, Extension.encode(new Extension.Configure(1, SETTINGS))),
            extension(1, new byte[0])),
        join(flow("").apply("flood").bytes(), extension(Trace.TYPE, Trace.request(1, packet))),
        extension(
            Trace.TYPE, Trace.request("in_port=1,tcp6,ipv6_dst=::1,vlan_vid=0x1005,tcp_dst=80")),
        join(
            extension(LocalRequests.ADD_PORT, hex("00000000 65746833")),
            extension(LocalRequests.REMOVE_PORT, hex("65746831"))));
  }
}
