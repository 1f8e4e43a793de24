package io.bloomgate.core;

import io.bloomgate.core.channel.FlowError;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Dialect;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableFullException;
import io.bloomgate.tables.TableReader;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Real tables behind a channel, with the faults and limits of other people's switches to choose.
 */
final class SimulatedSwitch {
  /** A flow and its counter. */
  static final class Counted extends Entry {
    long packets;
    long bytes;

    Counted(Flow flow) {
      super(flow);
    }
  }

  private record Message(boolean isChange, boolean isBarrier, Runnable work) {}

  final List<FilteredTable<Entry>> tables = new ArrayList<>();
  final Set<Integer> portsUp = new TreeSet<>(List.of(1, 2, 3, 4));
  final Map<Integer, Action.RateLimit> meters = new HashMap<>();

  /** The packets that have met each meter. None is dropped. */
  final Map<Integer, Integer> metered = new HashMap<>();

  final List<String> log = new ArrayList<>();
  boolean hasExtension = true;
  boolean refusesEntries;
  boolean refusesSettings;
  boolean refusesMeters;

  /** Whether it tells of removed flows only at the next tick, as Open vSwitch is late with them. */
  boolean reportsLate;

  boolean refusesPortMasks;
  boolean takesNiciraMode = true;
  boolean breaks;
  int tableCount = 4;
  int advertisedSize;
  int laterFilterDesigns;
  int changesPerTick = Integer.MAX_VALUE;

  /** Null unless it shuffles the changes between two barriers. */
  Random reordering;

  SwitchChannel.Fragments fragments = SwitchChannel.Fragments.NORMAL;
  RuntimeException failure;
  long changes;
  long configures;
  int longestBacklog;

  private final long id;
  private final SimulatedNetwork network;
  private final Deque<Message> inbox = new ArrayDeque<>();
  private final List<Runnable> unordered = new ArrayList<>();
  private final TableReader<Entry> reader;
  private final List<Runnable> lateReports = new ArrayList<>();
  private Channel session;
  private int puntsBelow;
  private int changesThisTick;

  SimulatedSwitch(long id, int capacity, SimulatedNetwork network) {
    this.id = id;
    this.network = network;
    for (int table = 0; table < tableCount; table++) {
      int rows = table == 0 ? capacity : 100_000;
      FilterSettings filter =
          FilterSettings.sizedFor(table == 0 ? SimulatedNetwork.FILTER : "none", rows, id);
      tables.add(new FilteredTable<>(rows, TableSettings.tcamBehind(filter)));
    }
    reader = tables.getFirst().newReader(1);
  }

  void connect() {
    session = new Channel();
    network.controllerOf(id).switchConnected(id, session, List.copyOf(portsUp));
  }

  /** Ends the session, and tells no one. */
  void hangUp() {
    session = null;
    inbox.clear();
  }

  List<Flow> flows(int table) {
    return tables.get(table).entries().stream().map(Entry::flow).toList();
  }

  void tick() {
    changesThisTick = 0;
    lateReports.forEach(Runnable::run);
    lateReports.clear();
    applyUnordered();
    work();
  }

  void receive(int inPort, byte[] original) {
    byte[] frame = original.clone();
    long[] key = PacketParser.keyOf(frame, inPort);
    if (fragments == SwitchChannel.Fragments.DROP && IpFrag.YES.holds(key)) {
      return;
    }
    if (!takesNiciraMode && !hasExtension && IpFrag.FIRST.holds(key)) {
      Field.L4_SRC.set(key, 0);
      Field.L4_DST.set(key, 0);
    }
    long metadata = 0;
    for (int table = 0; table != Instructions.NO_TABLE; ) {
      FilteredTable<Entry> here = tables.get(table);
      Entry entry =
          table == 0
              ? reader.lookup(key)
              : Objects.requireNonNullElse(
                  here.search(key),
                  Objects.requireNonNullElse(
                      here.missEntry(), new Entry(new Flow(Match.ANY, 0, 0, Instructions.DROP))));
      if (entry == null) {
        return;
      }
      if (entry instanceof Counted counted) {
        counted.packets++;
        counted.bytes += frame.length;
      }
      Instructions instructions = entry.flow().instructions();
      metered.merge(instructions.meterId(), 1, Integer::sum);
      apply(table, inPort, instructions.apply(), frame);
      metadata |= instructions.metadata();
      key = PacketParser.keyOf(frame, inPort);
      Field.METADATA.set(key, metadata);
      table = instructions.gotoTable();
    }
  }

  private void apply(int table, int inPort, List<Action> actions, byte[] frame) {
    for (Action action : actions) {
      if (action instanceof Action.SetField set) {
        Frames.putAddress(
            ByteBuffer.wrap(frame, set.field() == Field.ETH_DST ? 0 : 6, 6), set.low());
      } else if (action instanceof Action.Output output && output.port() != inPort) {
        byte[] copy = frame.clone();
        if (output.port() == Port.TABLE) {
          receive(inPort, copy);
        } else if (output.port() == Port.CONTROLLER && session != null && table < puntsBelow) {
          session.answer(() -> network.controllerOf(id).packetIn(id, table, inPort, copy));
        } else if (portsUp.contains(output.port())) {
          network.emit(new SwitchPort(id, output.port()), copy);
        }
      }
    }
  }

  private void work() {
    while (!inbox.isEmpty() && (!inbox.peek().isChange() || changesThisTick < changesPerTick)) {
      Message next = inbox.remove();
      if (next.isChange()) {
        changesThisTick++;
        changes++;
        unordered.add(next.work());
      }
      if (reordering == null || next.isBarrier()) {
        applyUnordered();
      }
      if (!next.isChange()) {
        next.work().run();
      }
    }
  }

  private void applyUnordered() {
    if (reordering != null) {
      Collections.shuffle(unordered, reordering);
    }
    List<Runnable> batch = List.copyOf(unordered);
    unordered.clear();
    for (Runnable change : batch) {
      change.run();
      network.afterEachChange.run();
    }
  }

  private FlowError add(int table, Flow flow) {
    if (table >= tableCount || flow.instructions().gotoTable() >= tableCount) {
      return new FlowError(FlowError.Kind.PIPELINE, "BAD_TABLE_ID");
    }
    if ((refusesEntries && !flow.isTableMiss())
        || (refusesPortMasks && Dialect.masksPort(flow.match()))
        || (!takesNiciraMode && Dialect.hasNiciraField(flow.match()))) {
      return new FlowError(FlowError.Kind.MATCH, "BAD_MATCH");
    }
    try {
      tables.get(table).add(new Counted(flow));
      return null;
    } catch (TableFullException full) {
      return new FlowError(FlowError.Kind.TABLE_FULL, "TABLE_FULL");
    }
  }

  private IntStream tablesMeant(int table) {
    return IntStream.range(0, tables.size())
        .filter(n -> n == table || table == SwitchChannel.ALL_TABLES);
  }

  private final class Channel implements SwitchChannel {
    @Override
    public void addFlow(int table, Flow flow, Consumer<FlowError> refused) {
      send(
          true,
          false,
          () ->
              Optional.ofNullable(add(table, flow))
                  .ifPresent(error -> answer(() -> refused.accept(error))));
    }

    @Override
    public void deleteFlow(int table, Flow flow) {
      FilteredTable<Entry> from = tables.get(table);
      send(
          true,
          false,
          () ->
              Optional.ofNullable(from.find(flow.match(), flow.priority()))
                  .ifPresent(entry -> remove(table, entry)));
    }

    @Override
    public void deleteFlows(int table, long cookie, long mask) {
      send(true, false, () -> tablesMeant(table).forEach(from -> deleteFrom(from, cookie, mask)));
    }

    @Override
    public void sendPacket(int inPort, List<Action> actions, byte[] frame) {
      send(false, false, () -> apply(0, inPort, actions, frame.clone()));
    }

    @Override
    public void barrier(LongConsumer reached) {
      long sent = network.now;
      send(false, true, () -> answer(() -> reached.accept(network.now - sent)));
    }

    @Override
    public void readFlows(int table, Consumer<Optional<List<InstalledFlow>>> read) {
      ask(read, () -> Optional.of(tablesMeant(table).boxed().flatMap(this::listed).toList()));
    }

    @Override
    public void readTableSizes(Consumer<List<Integer>> read) {
      ask(read, () -> Collections.nCopies(tableCount, advertisedSize));
    }

    @Override
    public void readReports(Consumer<List<TableReport>> read) {
      ask(
          read,
          () ->
              hasExtension
                  ? List.of(Reports.ofLaterDesign(tables.getFirst().report(0), laterFilterDesigns))
                  : List.of());
    }

    @Override
    public void configure(int table, TableSettings settings) {
      configures += table == 0 ? 1 : 0;
      if (!refusesSettings) {
        send(false, false, () -> tables.get(table).configure(settings));
      }
    }

    @Override
    public void useTree(int table, BankTree tree) {
      send(false, false, () -> tables.get(table).useTree(tree));
    }

    @Override
    public void setMeter(int meterId, Action.RateLimit limit, Consumer<Boolean> taken) {
      if (!refusesMeters) {
        meters.put(meterId, limit);
      }
      ask(taken, () -> !refusesMeters);
    }

    @Override
    public void setFragments(Fragments handling, Consumer<Boolean> taken) {
      ask(
          taken,
          () -> {
            fragments = handling == Fragments.MATCH && !takesNiciraMode ? fragments : handling;
            return fragments == handling;
          });
    }

    @Override
    public void takePuntsBelow(int table) {
      puntsBelow = table;
    }

    @Override
    public void log(String text) {
      log.add(text);
    }

    @Override
    public void fail(RuntimeException fault) {
      if (!breaks) {
        throw new AssertionError("the controller failed", fault);
      }
      failure = fault;
      hangUp();
    }

    private Stream<InstalledFlow> listed(int table) {
      return tables.get(table).entries().stream().map(entry -> describe(table, entry));
    }

    private InstalledFlow describe(int table, Entry entry) {
      Counted counted = entry instanceof Counted own ? own : new Counted(entry.flow());
      boolean plain = entry.flow().cookie() != SimulatedNetwork.UNREADABLE;
      return new InstalledFlow(table, entry.flow(), plain, counted.packets, counted.bytes);
    }

    private void remove(int table, Entry entry) {
      tables.get(table).remove(entry);
      Runnable report =
          () -> answer(() -> network.controllerOf(id).flowRemoved(id, describe(table, entry)));
      if (reportsLate) {
        lateReports.add(report);
      } else {
        report.run();
      }
    }

    private void deleteFrom(int table, long cookie, long mask) {
      List<Entry> held = List.copyOf(tables.get(table).entries());
      if ((mask & Cookies.PIN) == 0
          && held.stream().anyMatch(e -> e.flow().cookie() == Cookies.PIN)) {
        throw new AssertionError("a pin could outlast its guard");
      }
      held.stream()
          .filter(entry -> (entry.flow().cookie() & mask) == cookie)
          .forEach(entry -> remove(table, entry));
    }

    private <T> void ask(Consumer<T> asker, Supplier<T> question) {
      send(
          false,
          false,
          () -> {
            T reply = question.get();
            answer(() -> asker.accept(reply));
          });
    }

    private void send(boolean isChange, boolean isBarrier, Runnable work) {
      if (breaks) {
        throw new IllegalStateException("the session broke");
      }
      if (session == this) {
        inbox.add(new Message(isChange, isBarrier, work));
        longestBacklog =
            Math.max(
                longestBacklog,
                (int)
                    (changesPerTick == Integer.MAX_VALUE
                        ? 0
                        : inbox.stream().filter(Message::isChange).count()));
        network.later(SimulatedSwitch.this::work);
      }
    }

    private void answer(Runnable event) {
      network.later(
          () -> {
            if (session == this) {
              event.run();
            }
          });
    }
  }
}
