package io.bloomgate.tables;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.FaultTarget;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.energy.HashShape;
import io.bloomgate.tables.energy.KeyWidth;
import io.bloomgate.tables.energy.PriceList;
import io.bloomgate.tables.energy.SiliconPrices;
import io.bloomgate.tables.energy.TableShape;
import io.bloomgate.tables.energy.TcamShape;
import io.bloomgate.tables.energy.Usage;
import io.bloomgate.tables.engine.Engines;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * A flow table: a filter, then a TCAM of fixed capacity. The table-miss entry lives outside both.
 *
 * <p>One thread calls the methods here. Each forwarding thread looks up through a {@link
 * TableReader} of its own, with no lock. A rule enters the filter before the TCAM and leaves it
 * after, so a lookup that overlaps one change is right. One that overlaps two could miss both the
 * rule that came and the rule that went, so every change ends by raising a version, and a reader
 * that sees it move looks again. No reader waits for a change to end.
 */
public final class FilteredTable<E extends Entry> {
  /** The entries that a hash table can hold, whatever the size of the TCAM. */
  public static final int HASH_CAPACITY = 1 << 18;

  /** What readers use, replaced whole when the settings change. */
  record Stages<E extends Entry>(FrontEnd front, Classifier<E> classifier) {
    Filter filter() {
      return front.filter();
    }
  }

  /** The like-named parts of a {@link TableReport}. */
  public record Digests(long entryDigest, long filterDigest, int filterVersion) {}

  private record Slot(Match match, int priority) {
    static Slot of(Entry entry) {
      return new Slot(entry.flow().match(), entry.priority());
    }
  }

  private final int tcamCapacity;
  private final PriceList prices;
  private final KeyWidth keyWidth = new KeyWidth();
  private final Operations rowWrites = new Operations();
  private final Map<Slot, E> entries = new LinkedHashMap<>();
  private final List<TableReader<E>> readers = new CopyOnWriteArrayList<>();
  private List<E> heldBack = new ArrayList<>();
  private TableSettings settings;
  private Banking banking;
  private LookupCounts countsAtLastSetting = LookupCounts.ZERO;
  private Usage usageAtLastSetting = Usage.NONE;
  private final Operations updatesOfPastFilters = new Operations();
  private long updates;
  private long entryDigest;

  /** What would hold the entries with no filter. */
  private volatile TableShape shape;

  private volatile Stages<E> stages;
  private volatile E missEntry;
  private volatile long version;

  public FilteredTable(int capacity, TableSettings settings) {
    this(capacity, Banking.DEFAULT, settings, SiliconPrices.DEFAULT);
  }

  public FilteredTable(int capacity, Banking banking, TableSettings settings, PriceList prices) {
    this.banking = banking;
    this.tcamCapacity = capacity;
    this.prices = prices;
    configure(settings);
  }

  /**
   * Adds an entry, in place of any that has its match and priority.
   *
   * @return the entry replaced, or null
   * @throws TableFullException if the entry is new and the TCAM is full
   */
  public E add(E entry) {
    settle();
    return put(entry);
  }

  private E put(E entry) {
    Slot slot = Slot.of(entry);
    E replaced = entries.get(slot);
    if (entry.flow().isTableMiss()) {
      missEntry = entry;
    } else if (replaced != null) {
      stages.classifier.add(entry);
      endChange();
      stages.classifier.remove(replaced);
    } else if (occupancy() >= capacity()) {
      throw new TableFullException(capacity());
    } else {
      keyWidth.add(entry.pattern());
      reshape(occupancy() + 1);
      stages.front.add(entry.pattern(), entry.priority());
      shape.write(rowWrites, 1);
      updates++;
      stages.classifier.add(entry);
    }
    endChange();
    entries.put(slot, entry);
    entryDigest +=
        FlowDigest.of(entry.flow()) - (replaced == null ? 0 : FlowDigest.of(replaced.flow()));
    return replaced;
  }

  /**
   * Does what {@link #add} does, but leaves the planning for later, when it is done once for many.
   * Lookups find a new entry after {@link #publish}, and the filter saves again after {@link
   * #settle}. Its digest then differs from that of a table which took the entries one by one.
   */
  public E addInBurst(E entry) {
    if (entry.flow().isTableMiss()
        || occupancy() >= capacity()
        || entries.putIfAbsent(Slot.of(entry), entry) != null) {
      publish();
      return put(entry);
    }
    heldBack.add(entry);
    entryDigest += FlowDigest.of(entry.flow());
    return null;
  }

  /** Lets lookups find the entries of a burst so far. */
  public void publish() {
    if (!heldBack.isEmpty()) {
      heldBack.forEach(entry -> keyWidth.add(entry.pattern()));
      reshape(occupancy());
      stages.front.addUnplanned(heldBack);
      shape.write(rowWrites, heldBack.size());
      updates += heldBack.size();
      stages.classifier.addAll(heldBack);
      endChange();
      heldBack = new ArrayList<>();
    }
  }

  /**
   * Ends a burst, and plans the filter for it. Any other change does so first, as does a report.
   */
  public void settle() {
    publish();
    if (stages.front.hasUnplanned()) {
      stages.front.plan();
      endChange();
    }
  }

  /** Removes this very entry, and tells whether the table held it. */
  public boolean remove(E entry) {
    settle();
    if (!entries.remove(Slot.of(entry), entry)) {
      return false;
    }
    if (entry.flow().isTableMiss()) {
      missEntry = null;
    } else {
      stages.classifier.remove(entry);
      stages.front.remove(entry.pattern(), entry.priority());
      keyWidth.remove(entry.pattern());
      reshape(occupancy());
      updates++;
    }
    endChange();
    entryDigest -= FlowDigest.of(entry.flow());
    return true;
  }

  /**
   * Builds a new filter and engine beside the old, and switches to them. The entries go in sorted,
   * so two tables with the same entries get the same filter whatever their past.
   *
   * @throws IllegalArgumentException if the settings cannot be used; nothing changes
   */
  public void configure(TableSettings wanted) {
    if (occupancy() > capacityUnder(wanted)) {
      throw new IllegalArgumentException(
          "the table has " + occupancy() + " entries, and would hold " + capacityUnder(wanted));
    }
    if (stages != null) {
      settle();
    }
    FrontEnd front = new FrontEnd(wanted.filter(), Math.max(1, tcamCapacity), banking.rows());
    BankTree kept =
        front.steer().filter(steer -> steer.canUse(tree())).isPresent() ? tree() : BankTree.NONE;
    if (kept.leaves() > 0) {
      front.steer().orElseThrow().useTree(kept);
    }
    Classifier<E> classifier = Engines.create(wanted.engine(), wanted.filter().seed());
    List<E> held = entries.values().stream().filter(entry -> !entry.flow().isTableMiss()).toList();
    List<E> sorted =
        held.stream()
            .sorted(Comparator.comparing(Entry::pattern).thenComparingInt(Entry::priority))
            .toList();
    front.load(
        sorted.stream().map(Entry::pattern).toList(),
        sorted.stream().mapToInt(Entry::priority).toArray());
    front.reshape(shapeUnder(wanted, occupancy()));
    held.forEach(classifier::add);
    if (stages != null) {
      updatesOfPastFilters.add(stages.front.updates());
    }
    banking = new Banking(banking.rows(), kept);
    shape = shapeUnder(wanted, occupancy());
    stages = new Stages<>(front, classifier);
    endChange();
    if (!wanted.equals(settings)) {
      countsAtLastSetting = counts();
      usageAtLastSetting = usageSinceMade();
    }
    settings = wanted;
  }

  /**
   * Has {@code steer} place the entries by a controller's tree, or by itself if that is {@link
   * BankTree#NONE}.
   *
   * @throws IllegalArgumentException if the filter cannot use the tree; nothing changes
   */
  public void useTree(BankTree tree) {
    settle();
    Banking wanted = new Banking(banking.rows(), tree);
    stages
        .front
        .steer()
        .orElseThrow(() -> new IllegalArgumentException("only the filter steer takes a tree"))
        .useTree(tree);
    banking = wanted;
    endChange();
  }

  public BankTree tree() {
    return banking.tree();
  }

  public int bankRows() {
    return banking.rows();
  }

  /** The most leaves that the filter has room for in a tree; 0 if it takes none. */
  public int mostTreeLeaves() {
    return stages.front.steer().map(SteerFilter::mostTreeLeaves).orElse(0);
  }

  /** The filter and the TCAM behind it. Only the table may change them. */
  public FrontEnd front() {
    return stages.front;
  }

  /** Rows that hold no entry are not searched, so a TCAM is as large as its entries. */
  private void reshape(int held) {
    shape = shapeUnder(settings, held);
    stages.front.reshape(shape);
  }

  private TableShape shapeUnder(TableSettings chosen, int held) {
    return chosen.isHashTable()
        ? new HashShape(held, keyWidth.masks(), keyWidth.bits())
        : TcamShape.unbanked(held, keyWidth.bits());
  }

  private int capacityUnder(TableSettings chosen) {
    return chosen.isHashTable() ? HASH_CAPACITY : tcamCapacity;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  private void endChange() {
    version++;
    // The next change's stores must not be seen before this version is.
    VarHandle.storeStoreFence();
  }

  /**
   * A handle for one forwarding thread. Any thread may ask for one.
   *
   * @param auditEvery checks one in this many negatives, and as many named banks, against the TCAM;
   *     0 for none
   */
  public TableReader<E> newReader(int auditEvery) {
    TableReader<E> reader = new TableReader<>(this, auditEvery);
    readers.add(reader);
    return reader;
  }

  /** The filter's verdict on a key, as a {@link io.bloomgate.filters.Probe}; counts nothing. */
  public int probe(long[] key) {
    return stages.filter().probe(key);
  }

  /** How full each part of the filter is. Only for the thread that changes the table. */
  public List<FilterRow> picture() {
    return stages.filter().picture();
  }

  /** The filter's own arrays, for a drill that damages them. */
  public List<long[]> filterMemory() {
    return stages.filter() instanceof FaultTarget target ? target.memoryArrays() : List.of();
  }

  /** The TCAM's entry for a key or null, whatever the filter says; counts no lookup. */
  public E search(long[] key) {
    return stages.classifier.lookup(key);
  }

  /** Whether the filter keeps a key from its winner, which is a fault. For the table's thread. */
  public boolean leavesOut(long[] key) {
    E winner = search(key);
    return winner != null && stages.front.leavesOut(key, winner.priority(), new BankSet());
  }

  /** The entry with exactly this match and priority, or null. */
  public E find(Match match, int priority) {
    return entries.get(new Slot(match, priority));
  }

  /** The entries of at least this priority that share a packet with a match, in any order. */
  public Stream<E> overlapping(Match match, int leastPriority) {
    publish();
    return stages
        .classifier
        .overlapping(match.pattern(), leastPriority)
        .map(found -> Stream.concat(found.stream(), Stream.ofNullable(missEntry)))
        .orElseGet(() -> entries.values().stream())
        .filter(entry -> entry.priority() >= leastPriority && entry.flow().match().overlaps(match));
  }

  /** A live view of the entries, oldest first, the table-miss entry included. */
  public Collection<E> entries() {
    return Collections.unmodifiableCollection(entries.values());
  }

  /** The table-miss entry, or null. */
  public E missEntry() {
    return missEntry;
  }

  public int capacity() {
    return capacityUnder(settings);
  }

  public int occupancy() {
    return entries.size() - (missEntry == null ? 0 : 1);
  }

  public TableSettings settings() {
    return settings;
  }

  /** The lookups of all readers since the table was made. */
  public LookupCounts counts() {
    return readers.stream().map(TableReader::counts).reduce(LookupCounts.ZERO, LookupCounts::plus);
  }

  /** What the table has done since its settings last changed. */
  public Usage usage() {
    return usageSinceMade().minus(usageAtLastSetting);
  }

  private Usage usageSinceMade() {
    Operations byUpdates = updatesOfPastFilters.plus(stages.front.updates());
    return readers.stream()
        .map(TableReader::usage)
        .reduce(Usage.ofUpdates(byUpdates, rowWrites, updates), Usage::plus);
  }

  /** What looking this key up would cost; counts nothing. */
  public Energy energyOf(long[] key) {
    TableReader<E> reader = new TableReader<>(this, 0);
    reader.lookup(key);
    return price(reader.usage(), stages.filter().statistics());
  }

  private Energy price(Usage usage, FilterStatistics filter) {
    return prices.price(
        usage, new PriceList.Sizes(capacity(), stages.front.shape(), filter.bits()));
  }

  /** What a copy of the table must agree on. It is far quicker to get than a {@link #report}. */
  public Digests digests() {
    settle();
    return new Digests(entryDigest, stages.filter().digest(), stages.filter().designVersion());
  }

  public TableReport report(int tableId) {
    settle();
    FilterStatistics filter = stages.filter().statistics();
    Usage usage = usage();
    LookupCounts counts =
        counts()
            .minus(countsAtLastSetting)
            .with(LookupCounter.ROWS_SEARCHED, usage.byLookups().get(Operation.ROW))
            .with(LookupCounter.HASHES, usage.byLookups().get(Operation.HASH))
            .with(LookupCounter.UPDATES, usage.updates())
            .with(LookupCounter.MOVES, usage.byUpdates().get(Operation.MOVE));
    return new TableReport(
        tableId,
        capacity(),
        occupancy(),
        settings,
        filter,
        counts,
        stages.classifier.counters(),
        stages.filter().digest(),
        entryDigest,
        stages.filter().designVersion(),
        stages.front.shape().rows(),
        price(usage, filter),
        banking);
  }

  TableShape shape() {
    return shape;
  }

  Stages<E> stages() {
    return stages;
  }

  long version() {
    return version;
  }
}
