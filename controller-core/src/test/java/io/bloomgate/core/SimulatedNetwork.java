package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.sync.Cookies;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.core.sync.Switches;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReader;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.IntStream;

/** Real tables joined by imaginary cables, under a real controller, on a simulated clock. */
final class SimulatedNetwork implements Switches {
  static final int PORTS = 4;

  /** A frame that left by a port with no cable to another switch. */
  record Delivery(SwitchPort port, byte[] frame) {}

  final Controller controller = new Controller(this, 42);
  final Map<Long, FilteredTable<Entry>> tables = new HashMap<>();
  final Map<SwitchPort, SwitchPort> cables = new HashMap<>();
  final Map<SwitchPort, byte[]> probesSeenByHosts = new HashMap<>();
  boolean hasExtension = true;
  boolean refusesEntries;
  boolean refusesSettings;
  boolean losesProbes;

  private final Map<Long, TableReader<Entry>> readers = new HashMap<>();
  private final Queue<Runnable> inFlight = new ArrayDeque<>();
  private final List<Delivery> delivered = new ArrayList<>();
  private long now;

  void cable(long one, int onePort, long other, int otherPort) {
    cables.put(new SwitchPort(one, onePort), new SwitchPort(other, otherPort));
    cables.put(new SwitchPort(other, otherPort), new SwitchPort(one, onePort));
  }

  void connect(long id, int capacity) {
    FilterSettings filter = FilterSettings.sizedFor(Filters.DEFAULT, capacity, id);
    tables.put(id, new FilteredTable<>(capacity, TableSettings.tcamBehind(filter)));
    readers.put(id, tables.get(id).newReader(1));
    controller.switchConnected(id, IntStream.rangeClosed(1, PORTS).boxed().toList());
  }

  /** A host sends a frame, which stays in flight until {@link #settle}. */
  void inject(long id, int port, byte[] frame) {
    inFlight.add(() -> receive(new SwitchPort(id, port), frame));
  }

  List<Delivery> send(long id, int port, byte[] frame) {
    inject(id, port, frame);
    return pass(0);
  }

  /** Lets time pass, and returns what hosts got meanwhile. */
  List<Delivery> pass(long millis) {
    settle();
    for (long end = now + millis; now < end; now += Controller.TICK_MILLIS) {
      controller.tick(now);
      settle();
    }
    List<Delivery> deliveries = List.copyOf(delivered);
    delivered.clear();
    return deliveries;
  }

  SwitchStatus status(long id) {
    return controller.status().stream().filter(s -> s.switchId() == id).findAny().orElseThrow();
  }

  @Override
  public void addFlow(long id, Flow flow) {
    inFlight.add(
        () -> {
          if (refusesEntries && !flow.isTableMiss()) {
            controller.flowRefused(id, flow, "BAD_MATCH");
          } else {
            tables.get(id).add(new Entry(flow));
          }
        });
  }

  @Override
  public void deleteFlow(long id, Flow flow) {
    inFlight.add(
        () -> {
          Entry entry = tables.get(id).find(flow.match(), flow.priority());
          if (entry != null) {
            tables.get(id).remove(entry);
          }
        });
  }

  @Override
  public void deleteFlows(long id, long cookie, long mask) {
    inFlight.add(
        () -> {
          var held = List.copyOf(tables.get(id).entries());
          boolean takesGuards = cookie == 0 && (mask & Cookies.PIN) == 0;
          if (takesGuards && held.stream().anyMatch(e -> e.flow().cookie() == Cookies.PIN)) {
            throw new AssertionError("a pin could outlast its guard");
          }
          held.stream()
              .filter(entry -> (entry.flow().cookie() & mask) == cookie)
              .forEach(tables.get(id)::remove);
        });
  }

  @Override
  public void sendPacket(long id, int inPort, List<Action> actions, byte[] frame) {
    inFlight.add(() -> apply(new SwitchPort(id, inPort), actions, frame));
  }

  @Override
  public void configure(long id, TableSettings settings) {
    if (!refusesSettings) {
      inFlight.add(() -> tables.get(id).configure(settings));
    }
  }

  @Override
  public void checkpoint(long id, long token) {
    inFlight.add(
        () -> {
          List<TableReport> reports = hasExtension ? List.of(tables.get(id).report(0)) : List.of();
          inFlight.add(() -> controller.checkpointReached(id, token, reports));
        });
  }

  private void settle() {
    for (int steps = 0; !inFlight.isEmpty(); steps++) {
      assertThat(steps).as("messages before the network fell quiet").isLessThan(100_000);
      inFlight.remove().run();
    }
  }

  private void receive(SwitchPort at, byte[] frame) {
    TableReader<Entry> reader = readers.get(at.switchId());
    Entry entry = reader == null ? null : reader.lookup(PacketParser.keyOf(frame, at.port()));
    if (entry != null) {
      apply(at, entry.flow().instructions().apply(), frame);
    }
  }

  private void apply(SwitchPort in, List<Action> actions, byte[] original) {
    byte[] frame = original.clone();
    for (Action action : actions) {
      if (action instanceof Action.SetField set) {
        Frames.putAddress(
            ByteBuffer.wrap(frame, set.field() == Field.ETH_DST ? 0 : 6, 6), set.low());
      } else if (action instanceof Action.Output output && output.port() != in.port()) {
        emit(in, output.port(), frame.clone());
      }
    }
  }

  private void emit(SwitchPort in, int port, byte[] frame) {
    SwitchPort from = new SwitchPort(in.switchId(), port);
    SwitchPort peer = cables.get(from);
    boolean isProbe = ByteBuffer.wrap(frame).getChar(12) == EtherType.LLDP;
    if (port == Port.CONTROLLER) {
      inFlight.add(() -> controller.packetIn(in.switchId(), in.port(), frame));
    } else if (peer != null && !(isProbe && losesProbes)) {
      inFlight.add(() -> receive(peer, frame));
    } else if (isProbe) {
      probesSeenByHosts.put(from, frame);
    } else {
      delivered.add(new Delivery(from, frame));
    }
  }
}
