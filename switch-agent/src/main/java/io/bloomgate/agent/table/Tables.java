package io.bloomgate.agent.table;

import static io.bloomgate.rules.openflow.ErrorCode.BAD_TABLE_ID;
import static io.bloomgate.rules.openflow.ErrorCode.BUFFER_UNKNOWN;
import static io.bloomgate.rules.openflow.ErrorCode.FLOW_BAD_TABLE_ID;
import static io.bloomgate.rules.openflow.ErrorCode.FLOW_OVERLAP;
import static io.bloomgate.rules.openflow.ErrorCode.FLOW_TABLE_FULL;
import static io.bloomgate.rules.openflow.ErrorCode.INSTRUCTION_BAD_TABLE_ID;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_MOD_BAD_CONFIG;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_MOD_BAD_TABLE;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Event;
import io.bloomgate.agent.openflow.reply.Event.FlowRemoved;
import io.bloomgate.agent.openflow.request.Edit;
import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.FlowSelector;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.PriceList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** All the flows, groups and meters of a switch. A table takes memory once a flow names it. */
public final class Tables {
  /** The number of flow tables. */
  public static final int COUNT = 254;

  private final AtomicReferenceArray<FlowTable> tables = new AtomicReferenceArray<>(COUNT);
  private final int capacity;
  private final Banking banking;
  private final TableSettings defaults;
  private final PriceList prices;
  private final MemoryBudget memory;
  private final LongSupplier clock;
  private final Consumer<Event> events;
  private final Groups groups;
  private final Meters meters = new Meters();
  private final Programs programs;
  private final Batches batches = new Batches();
  private final Timeouts timeouts = new Timeouts();
  private final Bursts bursts = new Bursts();

  /**
   * Empty tables, each with this capacity and these settings.
   *
   * @throws IllegalArgumentException if the settings cannot be used
   */
  public Tables(
      int capacity,
      int bankRows,
      TableSettings defaults,
      PriceList prices,
      MemoryBudget memory,
      LongSupplier clock,
      Consumer<Event> events) {
    this.prices = prices;
    this.capacity = capacity;
    this.banking = Banking.of(bankRows);
    this.defaults = defaults;
    this.memory = memory;
    this.clock = clock;
    this.events = events;
    groups = new Groups(memory);
    programs = new Programs(groups, meters);
    Filters.safeType(defaults.filter().name());
    if (!memory.fits(cost(defaults))) {
      throw new IllegalArgumentException(
          "one table's filter is too large for the heap; lower --tcam or --filter-bits,"
              + " or raise -Xmx in BLOOMGATE_JAVA_OPTS");
    }
    open(0);
  }

  public int capacity() {
    return capacity;
  }

  public Groups groups() {
    return groups;
  }

  public Meters meters() {
    return meters;
  }

  /** A table, or null if no flow has named it. Any thread may ask. */
  public FlowTable get(int id) {
    return tables.get(id);
  }

  public List<FlowTable> inUse() {
    return IntStream.range(0, COUNT).mapToObj(tables::get).filter(Objects::nonNull).toList();
  }

  private FlowTable open(int id) {
    if (tables.get(id) == null) {
      tables.set(id, new FlowTable(id, capacity, banking, defaults, prices));
      memory.charge(cost(defaults));
    }
    return tables.get(id);
  }

  private long costToOpen(int id) {
    return id == Instructions.NO_TABLE || get(id) != null ? 0 : cost(defaults);
  }

  /** A filter may keep a counter behind each of its bits. */
  private long cost(TableSettings settings) {
    long empty = steers(settings) ? SteerFilter.emptyHeapBytes(banking.rows()) : 0;
    return empty + 2 * settings.filter().bits() + 16L * settings.filter().capacity();
  }

  private static boolean steers(TableSettings settings) {
    return settings.filter().name().equals(SteerFilter.NAME);
  }

  /** What a filter keeps for each flow, beyond what the flow is charged itself. */
  private static long rowCost(TableSettings settings) {
    return steers(settings) ? SteerFilter.HEAP_BYTES_PER_ROW : 0;
  }

  private TableSettings settingsOf(int id) {
    return get(id) == null ? defaults : get(id).flows().settings();
  }

  private long costInTable(FlowEntry entry) {
    return entry.cost() + (entry.isMiss() ? 0 : rowCost(settingsOf(entry.tableId())));
  }

  /** Rebuilds a table's filter and engine. */
  public FlowTable configure(int id, TableSettings settings) {
    TABLE_MOD_BAD_TABLE.unless(id < COUNT, "there are " + COUNT + " tables");
    long growth = cost(settings);
    if (get(id) != null) {
      TableSettings old = settingsOf(id);
      growth += get(id).flows().occupancy() * (rowCost(settings) - rowCost(old)) - cost(old);
    }
    memory.require(growth, TABLE_MOD_BAD_CONFIG);
    try {
      Filters.safeType(settings.filter().name());
      if (get(id) == null) {
        tables.set(id, new FlowTable(id, capacity, banking, settings, prices));
      } else {
        get(id).edit().configure(settings);
      }
    } catch (IllegalArgumentException e) {
      throw TABLE_MOD_BAD_CONFIG.because(e.getMessage());
    }
    memory.charge(growth);
    return get(id);
  }

  /** Gives a table's filter a controller's tree. */
  public FlowTable useTree(int id, BankTree tree) {
    TABLE_MOD_BAD_TABLE.unless(id < COUNT && get(id) != null, "that table is not in use");
    try {
      get(id).edit().useTree(tree);
    } catch (IllegalArgumentException e) {
      throw TABLE_MOD_BAD_CONFIG.because(e.getMessage());
    }
    return get(id);
  }

  /** Carries a request out, and leaves the filter as a peer that keeps a copy of it expects. */
  public void apply(FlowMod request) {
    apply(request, false);
  }

  /** The same, but an add may wait for {@link #publish}, and be planned with others. */
  public void applyLoosely(FlowMod request) {
    apply(request, request.command() == FlowMod.Command.ADD);
  }

  /** Puts every flow that has been added in force. */
  public void publish() {
    bursts.publish();
  }

  /** Lets a tick pass. If no burst is under way, plans what the last one left, and returns true. */
  public boolean settleIfCalm() {
    if (bursts.tick()) {
      return false;
    }
    for (int id = 0; id < COUNT; id++) {
      if (get(id) != null) {
        get(id).flows().settle();
      }
    }
    return true;
  }

  private void apply(FlowMod request, boolean mayWait) {
    if (!mayWait) {
      bursts.interrupt();
    }
    boolean deletes = request.command().deletes();
    FLOW_BAD_TABLE_ID.unless(
        request.tableId() < COUNT || (deletes && request.tableId() == Wire.ALL_TABLES),
        "there are " + COUNT + " tables, and only a delete may name them all");
    if (deletes) {
      affectedBy(request).forEach(entry -> remove(entry, FlowRemoved.DELETE));
      return;
    }
    BUFFER_UNKNOWN.unless(request.bufferId() == Wire.NO_BUFFER, "the switch buffers no packets");
    Program program = programs.compile(request.instructions());
    ActionCompiler.checkPrerequisites(request.match().value(), program);
    int next = program.instructions().gotoTable();
    INSTRUCTION_BAD_TABLE_ID.unless(
        next == Instructions.NO_TABLE || (next > request.tableId() && next < COUNT),
        "a flow may go only to a later table");
    if (request.command() == FlowMod.Command.ADD) {
      add(request, program, mayWait);
    } else {
      modify(request, program);
    }
  }

  private void add(FlowMod request, Program program, boolean mayWait) {
    FlowTable table = get(request.tableId());
    FlowEntry old =
        table == null ? null : table.flows().find(request.match().value(), request.priority());
    FlowEntry entry =
        new FlowEntry(request, program, counterAfter(old, request), clock.getAsLong());
    if (table != null && old == null) {
      requirePlace(table, entry, request);
    }
    long growth = costInTable(entry) - (old == null ? 0 : costInTable(old));
    memory.require(
        growth + costToOpen(request.tableId()) + costToOpen(program.gotoTable()), FLOW_TABLE_FULL);
    install(entry, mayWait && bursts.takes(open(entry.tableId())));
  }

  private void requirePlace(FlowTable table, FlowEntry newcomer, FlowMod request) {
    FLOW_OVERLAP.unless(
        !request.has(FlowMod.CHECK_OVERLAP) || !overlaps(table, request),
        "a flow of the same priority overlaps it");
    if (!newcomer.isMiss() && table.flows().occupancy() >= capacity) {
      throw FLOW_TABLE_FULL.because("table " + table.id() + " is full at " + capacity + " entries");
    }
  }

  private static boolean overlaps(FlowTable table, FlowMod request) {
    return table
        .flows()
        .overlapping(request.match().value(), request.priority())
        .anyMatch(entry -> entry.priority() == request.priority());
  }

  private void modify(FlowMod request, Program program) {
    List<FlowEntry> changed = new ArrayList<>();
    long growth = 0;
    for (FlowEntry old : affectedBy(request)) {
      changed.add(new FlowEntry(old, program, counterAfter(old, request)));
      growth += changed.getLast().cost() - old.cost();
    }
    growth += changed.isEmpty() ? 0 : costToOpen(program.gotoTable());
    memory.require(growth, FLOW_TABLE_FULL);
    changed.forEach(entry -> install(entry, false));
  }

  private static Counter counterAfter(FlowEntry old, FlowMod request) {
    return old == null || request.has(FlowMod.RESET_COUNTS) ? new Counter() : old.counter();
  }

  private void install(FlowEntry entry, boolean inBurst) {
    int next = entry.program().instructions().gotoTable();
    if (next != Instructions.NO_TABLE) {
      open(next);
    }
    FlowEntry replaced = open(entry.tableId()).add(entry, inBurst);
    if (replaced != null) {
      entry.takeLastUseFrom(replaced);
      release(replaced);
    }
    memory.charge(costInTable(entry));
    entry.program().countUsers(1);
    timeouts.watch(entry, clock.getAsLong());
  }

  /** A forwarding thread marks its batches, so that a removed flow's last count is whole. */
  public Batches.Mark newBatchMark() {
    return batches.newMark();
  }

  private void release(FlowEntry entry) {
    memory.charge(-costInTable(entry));
    entry.program().countUsers(-1);
    timeouts.forget(entry);
  }

  private void remove(FlowEntry entry, int reason) {
    bursts.interrupt();
    get(entry.tableId()).remove(entry);
    release(entry);
    if (entry.reportsRemoval()) {
      batches.awaitCurrent();
      events.accept(new FlowRemoved(reason, entry.statistics(clock.getAsLong())));
    }
  }

  private List<FlowEntry> affectedBy(FlowMod request) {
    FlowSelector selector = request.selector();
    if (!request.command().isStrict()) {
      return select(selector);
    }
    List<FlowEntry> found = new ArrayList<>(1);
    for (FlowTable table : named(selector.tableId())) {
      FlowEntry entry = table.flows().find(selector.match(), request.priority());
      if (entry != null && entry.hasTraitsOf(selector)) {
        found.add(entry);
      }
    }
    return found;
  }

  /** The flows that a loose request is about, by table and then oldest first. */
  public List<FlowEntry> select(FlowSelector selector) {
    BAD_TABLE_ID.unless(
        selector.tableId() < COUNT || selector.tableId() == Wire.ALL_TABLES,
        "there are " + COUNT + " tables");
    return named(selector.tableId()).stream().flatMap(table -> table.select(selector)).toList();
  }

  private List<FlowEntry> everywhere(Predicate<FlowEntry> wanted) {
    List<FlowEntry> found = new ArrayList<>();
    for (FlowTable table : inUse()) {
      table.flows().entries().stream().filter(wanted).forEach(found::add);
    }
    return found;
  }

  private List<FlowTable> named(int tableId) {
    if (tableId == Wire.ALL_TABLES) {
      return inUse();
    }
    return get(tableId) == null ? List.of() : List.of(get(tableId));
  }

  /** Deleting a group deletes the flows that use it. */
  public void apply(GroupMod request) {
    if (request.command() != Edit.DELETE) {
      groups.put(request, clock.getAsLong());
      return;
    }
    Set<Group> gone = groups.delete(request.groupId());
    programs.forget();
    if (gone.stream().anyMatch(group -> group.flows > 0)) {
      everywhere(entry -> entry.program().groups().stream().anyMatch(gone::contains))
          .forEach(entry -> remove(entry, FlowRemoved.GROUP_DELETE));
    }
  }

  /** Deleting a meter deletes the flows that use it. */
  public void apply(MeterMod request) {
    if (request.command() != Edit.DELETE) {
      meters.put(request, clock.getAsLong());
      return;
    }
    Set<Meter> gone = meters.delete(request.meterId());
    programs.forget();
    if (gone.stream().anyMatch(meter -> meter.flows > 0)) {
      everywhere(entry -> gone.contains(entry.program().meter()))
          .forEach(entry -> remove(entry, FlowRemoved.DELETE));
    }
  }

  /** Removes the flows whose time is up. */
  public void expire() {
    long now = clock.getAsLong();
    for (FlowEntry entry = timeouts.pollExpired(now);
        entry != null;
        entry = timeouts.pollExpired(now)) {
      boolean hardFirst = entry.hardTimeLeft(now) <= entry.idleTimeLeft(now);
      remove(entry, hardFirst ? FlowRemoved.HARD_TIMEOUT : FlowRemoved.IDLE_TIMEOUT);
    }
  }
}
