package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Paths;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.engine.Engines;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * One connected switch, kept in step with the controller's copy of its table.
 *
 * <p>Every change goes through the copy and then to the switch, in one order, so at a checkpoint
 * the two have the same digests. If they have not, the table is only a cache, and is rebuilt.
 */
public final class ManagedSwitch {
  private static final long CHECKPOINT_EVERY_MILLIS = 250;
  private static final long CHECKPOINT_PATIENCE_MILLIS = 5_000;

  /** What the switch should report; {@code copy} is null if there was none yet. */
  private record Checkpoint(
      long token, long rebuilds, TableReport copy, long policyVersion, Runnable then) {}

  private final long id;
  private final Switches out;
  private final LongSupplier tokens;
  private final Deque<Checkpoint> awaited = new ArrayDeque<>();
  private final Map<SwitchCounter, Long> counts = new EnumMap<>(SwitchCounter.class);

  /** It has no room until the first checkpoint has told the table's size. */
  private SwitchTable copy;

  private boolean sized;
  private PolicyInForce policy;

  /** What the switch should run; null if it lacks the extension. */
  private TableSettings settings;

  /** What the pinned entries were worked out from; null if they have yet to be. */
  private Object pinsMadeFrom;

  /** Whether the switch has been seen to run the settings, which tells an edit from a refusal. */
  private boolean settingsTaken;

  private boolean pinRefused;
  private boolean inherited;
  private TableChoice choice;
  private List<TableReport> reports = List.of();
  private boolean filtersAgree;
  private boolean entriesAgree;
  private boolean filterOutOfStep;
  private long rebuilds;
  private long lastCheckpointMillis;
  private long policyVersionSent;
  private long policyVersionInForce;
  private String lastRefusal = "";

  public ManagedSwitch(
      long id, Switches out, LongSupplier tokens, TableChoice choice, PolicyInForce policy) {
    this.policy = policy;
    this.copy = new SwitchTable(id, out, 0, policy);
    this.id = id;
    this.out = out;
    this.tokens = tokens;
    this.choice = choice;
  }

  public long id() {
    return id;
  }

  /** Takes the switch over. Whatever it held may come from another policy, so it goes. */
  public void start(long policyVersion) {
    inherited = false;
    // The table-miss entry goes in first and stays, so that no packet finds the table empty.
    out.addFlow(id, SwitchTable.PUNT);
    deleteAllBut(Cookies.TABLE_MISS);
    policyChanged(policyVersion);
  }

  /** Leaves another controller's entries in place, and vouches for no policy, until a start. */
  public void inherit() {
    inherited = true;
    out.addFlow(id, SwitchTable.PUNT);
  }

  public boolean isInherited() {
    return inherited;
  }

  public void dropInheritedEdgeEntries() {
    if (inherited) {
      deleteAllBut(Cookies.TABLE_MISS | Cookies.TRANSIT);
    }
  }

  /** A switch deletes one entry after another, so the pins must be gone before their guards. */
  private void deleteAllBut(long keptKinds) {
    out.deleteFlows(id, Cookies.PIN, Cookies.PIN);
    checkpointThen(() -> {});
    out.deleteFlows(id, 0, keptKinds);
  }

  public void countPunt() {
    count(SwitchCounter.PUNTS, 1);
  }

  /** Whether the switch has told its table's size. */
  public boolean isSized() {
    return sized;
  }

  public FilteredTable<Entry> table() {
    return copy.table();
  }

  public SwitchCache cache() {
    return copy.cache();
  }

  /** Caches an entry, unless one for the same packet is already on its way to the switch. */
  public void install(CachedEntry entry, long[] key) {
    if (cache().entryFor(key) == null && cache().admit(entry, false)) {
      count(SwitchCounter.INSTALLS, 1);
    }
  }

  public void usePolicy(PolicyInForce replacement) {
    policy = replacement;
    cache().usePolicy(policy);
  }

  /** Brings the pinned entries up to date. If they cannot all be had, the cache serves instead. */
  public void pin(Pins pins, Paths paths) {
    Object source = List.of(pins, paths.version(), pins.followsHosts() ? paths.hostsLearned() : 0);
    if (!sized || source.equals(pinsMadeFrom)) {
      return;
    }
    pinsMadeFrom = source;
    Set<Flow> flows = Set.of();
    try {
      flows = pinRefused ? flows : pins.flowsAt(id, paths, copy.capacity());
    } catch (InputException tooMany) {
      String what = "the pinned rules: " + tooMany.getMessage();
      if (!what.equals(lastRefusal)) {
        noteRefusal(what);
      }
    }
    copy.pin(flows, () -> checkpointThen(() -> {}));
  }

  /** A new policy's pins are tried even if the switch refused one of the last. */
  public void retryPins() {
    pinRefused = false;
  }

  /** The entries that this version outdates are deleted; a barrier keeps new ones behind them. */
  public void policyChanged(long version) {
    policyVersionSent = version;
    checkpointThen(() -> {});
  }

  public void choose(TableChoice wanted) {
    choice = wanted;
    if (settings != null) {
      rebuildFilters(settings);
      checkpointThen(() -> {});
    }
  }

  public void refused(Flow flow, String cause) {
    Entry entry = !sized ? null : copy.forget(flow);
    if (entry instanceof CachedEntry cached) {
      noteRefusal("an entry for " + cached.decision().reason() + ": " + cause);
    } else {
      noteRefusal((entry == null ? "an entry: " : "a pinned entry: ") + cause);
    }
    if (flow.priority() < SwitchCache.PRIORITY) {
      // Without it the other pins may decide packets that are not theirs.
      pinRefused = true;
      pinsMadeFrom = null;
    }
    // The copy's filter has seen an add that the switch's has not.
    filterOutOfStep = true;
  }

  public void tick(long now) {
    long pause = awaited.isEmpty() ? CHECKPOINT_EVERY_MILLIS : CHECKPOINT_PATIENCE_MILLIS;
    if (now - lastCheckpointMillis >= pause) {
      lastCheckpointMillis = now;
      if (filterOutOfStep && sized) {
        rebuildFilters(settings);
      }
      checkpointThen(() -> {});
    }
  }

  /** Runs something once the switch has carried out all that was sent so far. */
  public void checkpointThen(Runnable then) {
    long token = tokens.getAsLong();
    TableReport expected = !sized ? null : copy.report();
    awaited.add(new Checkpoint(token, rebuilds, expected, policyVersionSent, then));
    out.checkpoint(id, token);
  }

  public void checkpointReached(long token, List<TableReport> answer) {
    // A later barrier vouches for any earlier one whose answer was lost.
    while (!awaited.isEmpty() && awaited.peek().token() <= token) {
      Checkpoint reached = awaited.remove();
      policyVersionInForce = reached.policyVersion();
      reached.then().run();
      if (reached.token() == token) {
        reports = answer;
        compare(reached, answer.stream().filter(t -> t.tableId() == 0).findAny().orElse(null));
      }
    }
  }

  public SwitchStatus status(Topology topology) {
    Map<SwitchCounter, Long> shown = new EnumMap<>(counts);
    shown.merge(SwitchCounter.EVICTIONS, cache().evictions(), Long::sum);
    return new SwitchStatus(
        id,
        reports,
        filtersAgree,
        entriesAgree,
        policyVersionInForce,
        shown,
        lastRefusal,
        topology.edgePorts(id),
        topology.links(id).stream()
            .map(
                link ->
                    new SwitchStatus.Link(link.port(), link.peer().switchId(), link.peer().port()))
            .toList());
  }

  private void compare(Checkpoint reached, TableReport actual) {
    if (inherited) {
      return;
    }
    if (!sized || (settings == null && actual != null)) {
      restart(actual);
    } else if (actual != null && reached.rebuilds() == rebuilds && !filterOutOfStep) {
      entriesAgree = actual.entryDigest() == reached.copy().entryDigest();
      boolean sameSettings = actual.settings().equals(settings);
      filtersAgree = sameSettings && actual.filterDigest() == reached.copy().filterDigest();
      boolean refused = !sameSettings && !settingsTaken && !choice.equals(TableChoice.NONE);
      settingsTaken |= sameSettings;
      if (refused) {
        noteRefusal("the table settings: the switch did not take them, and may lack the memory");
        choice = TableChoice.NONE;
      }
      if (!entriesAgree) {
        count(SwitchCounter.REPAIRS, 1);
        restart(actual);
      } else if (!filtersAgree) {
        count(SwitchCounter.REPAIRS, refused ? 0 : 1);
        rebuildFilters(actual.settings());
      }
    }
  }

  /** Starts both tables afresh, sized as the switch reports, or by default if it does not. */
  private void restart(TableReport actual) {
    if (sized) {
      deleteAllBut(0);
      out.addFlow(id, SwitchTable.PUNT);
    }
    int capacity = actual == null ? TableSettings.DEFAULT_CAPACITY : actual.capacity();
    count(SwitchCounter.EVICTIONS, cache().evictions());
    copy = new SwitchTable(id, out, capacity, policy);
    sized = true;
    pinsMadeFrom = null;
    rebuildFilters(actual == null ? null : actual.settings());
  }

  /** Rebuilds both filters from their entries, which gives them one state whatever their past. */
  private void rebuildFilters(TableSettings current) {
    rebuilds++;
    filterOutOfStep = false;
    if (current == null) {
      return;
    }
    try {
      TableSettings wanted = configureCopy(choice.applyTo(current));
      settingsTaken &= wanted.equals(settings);
      settings = wanted;
    } catch (IllegalArgumentException unusable) {
      noteRefusal("the table settings: " + unusable.getMessage());
      boolean wasChosen = !choice.equals(TableChoice.NONE);
      choice = TableChoice.NONE;
      rebuildFilters(wasChosen ? current : SwitchTable.UNFILTERED);
      return;
    }
    out.configure(id, settings);
  }

  private TableSettings configureCopy(TableSettings wanted) {
    Filters.safeType(wanted.filter().name());
    Engines.check(wanted.engine());
    copy.useFilter(wanted.filter());
    return wanted;
  }

  private void count(SwitchCounter counter, long amount) {
    counts.merge(counter, amount, Long::sum);
  }

  private void noteRefusal(String what) {
    count(SwitchCounter.REFUSALS, 1);
    lastRefusal = what;
  }
}
