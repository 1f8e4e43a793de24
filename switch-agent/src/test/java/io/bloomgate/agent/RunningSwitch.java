package io.bloomgate.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.client.SwitchClient;
import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.pipeline.DescribedFrames;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.port.Forwarding;
import io.bloomgate.agent.rig.MemoryWiring;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.agent.rig.Peer;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.SiliconPrices;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;

/** An agent on loopback, with four ports in memory and a clock that stands still until moved. */
final class RunningSwitch implements AutoCloseable {
  static final long DATAPATH_ID = 0xabcdef0123456789L;
  static final Endpoint ANY_PORT = Endpoint.toListen("ptcp:0");

  final List<String> log = new CopyOnWriteArrayList<>();
  final Agent agent;
  MemoryWiring wiring;

  // Near the end of its range, as System.nanoTime may be.
  private final AtomicLong clock = new AtomicLong(Long.MAX_VALUE - 2_000_000_000L);
  private final List<Peer> peers = new ArrayList<>();

  RunningSwitch() throws IOException {
    this(2_000, TableSettings.DEFAULT_FILTER, control(List.of(), PuntLimits.DEFAULT));
  }

  RunningSwitch(AgentSettings.Control control) throws IOException {
    this(2_000, TableSettings.DEFAULT_FILTER, control);
  }

  RunningSwitch(int capacity, String filter, AgentSettings.Control control) throws IOException {
    TableSettings table = TableSettings.tcamBehind(FilterSettings.sizedFor(filter, capacity, 7));
    AgentSettings settings =
        new AgentSettings(
            DATAPATH_ID,
            Stream.of("eth1", "eth2", "eth3", "eth4").map(PortChoice::parse).toList(),
            control,
            new AgentSettings.Lookup(
                capacity, Banking.DEFAULT.rows(), table, SiliconPrices.DEFAULT, 0, true),
            new Forwarding(1, Forwarding.Sending.AUTO, name -> false),
            Endpoint.toServe("0"));
    agent =
        Agent.start(
            settings,
            log::add,
            (handlers, links) -> wiring = new MemoryWiring(handlers, links),
            clock::get);
  }

  static AgentSettings.Control control(List<Endpoint> controllers, PuntLimits punts) {
    return new AgentSettings.Control(
        controllers, List.of(ANY_PORT), null, AgentSettings.FailMode.SECURE, punts);
  }

  static byte[] frame(String description) {
    Frame frame = new Frame();
    DescribedFrames.load(description, frame);
    return frame.toBytes();
  }

  static void await(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + Duration.ofSeconds(60).toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(System.nanoTime() - deadline).as("waiting for " + what).isNegative();
      LockSupport.parkNanos(5_000_000);
    }
  }

  /** A connection on which nothing has been said. */
  Peer dial() throws IOException {
    int port = agent.listening().getFirst().port();
    peers.add(new Peer(new Socket(InetAddress.getLoopbackAddress(), port)));
    return peers.getLast();
  }

  Peer connect() throws IOException {
    return dial().greet();
  }

  SwitchClient client() {
    return new SwitchClient(agent.listening().getFirst(), null);
  }

  /** The ports that a described packet leaves by. */
  List<Integer> route(int inPort, String packet) {
    return wiring.receive(inPort, frame(packet)).stream().map(MemoryWiring.Sent::port).toList();
  }

  /** Lets time pass, and lets the switch notice. */
  void advance(double seconds) {
    clock.addAndGet((long) (seconds * 1e9));
    agent.call(
        () -> {
          agent.tick();
          return null;
        });
  }

  void setLink(int port, boolean up) {
    wiring.setLink(port, up);
    advance(0);
  }

  static List<OFFlowStatsEntry> flows(Peer peer) {
    return peer.ask(Messages.flowStatistics(Multipart.FLOWS, 0xff, "")).stream()
        .flatMap(reply -> ((OFFlowStatsReply) reply).getEntries().stream())
        .toList();
  }

  /** The sum of the metrics whose lines hold this text. */
  long metric(String part) {
    try (var in = URI.create(agent.metricsUrl().orElseThrow()).toURL().openStream()) {
      List<String> lines =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#") && line.contains(part))
              .toList();
      assertThat(lines).as("metrics with " + part).isNotEmpty();
      return lines.stream()
          .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' '))))
          .sum();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  long drops(String reason) {
    return metric("reason=\"" + reason + "\"");
  }

  @Override
  public void close() throws IOException {
    for (Peer peer : peers) {
      peer.close();
    }
    agent.close();
    assertThat(log).noneMatch(line -> line.contains("internal fault"));
  }
}
