package io.bloomgate.tables.control;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.cache.EntryCache;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.engine.Engines;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/**
 * One connected switch, and the controller's copy of its table and filter.
 *
 * <p>Every change goes through the copy and then to the switch, in one order, so at a checkpoint
 * the two have the same digests. If they have not, the table is only a cache, and is rebuilt.
 */
final class ManagedSwitch {
  static final Flow PUNT =
      new Flow(Match.ANY, 0, 0, Instructions.applying(List.of(Action.Output.to(Port.CONTROLLER))));

  private static final long CHECKPOINT_EVERY_MILLIS = 250;
  private static final long CHECKPOINT_PATIENCE_MILLIS = 5_000;
  private static final TableSettings UNFILTERED =
      TableSettings.tcamBehind(new FilterSettings("none", 0, 1, 0));

  /** What the switch should report; {@code copy} is null if there was none yet. */
  private record Checkpoint(
      long token, long rebuilds, TableReport copy, long policyVersion, Runnable then) {}

  private final long id;
  private final Switches out;
  private final LongSupplier tokens;
  private final Deque<Checkpoint> awaited = new ArrayDeque<>();

  /** Null until the first checkpoint has told the table's size. */
  private FilteredTable<Entry> copy;

  /** What the switch should run; null if it lacks the extension. */
  private TableSettings settings;

  private TableChoice choice;
  private List<TableReport> reports = List.of();
  private boolean filtersAgree;
  private boolean entriesAgree;
  private boolean filterOutOfStep;
  private long rebuilds;
  private long lastCheckpointMillis;
  private long policyVersionSent;
  private long policyVersionInForce;
  private long punts;
  private long installs;
  private long evictions;
  private long repairs;
  private long refusals;
  private String lastRefusal = "";

  ManagedSwitch(long id, Switches out, LongSupplier tokens, TableChoice choice) {
    this.id = id;
    this.out = out;
    this.tokens = tokens;
    this.choice = choice;
  }

  long id() {
    return id;
  }

  /** Takes the switch over. Whatever it held may come from another policy, so it goes. */
  void start(long policyVersion) {
    clearSwitch();
    policyChanged(policyVersion);
  }

  void countPunt() {
    punts++;
  }

  /** The entry that a packet would have hit, had it come a moment later; or null. */
  CachedEntry entryFor(long[] key) {
    return copy != null && copy.search(key) instanceof CachedEntry entry ? entry : null;
  }

  List<CachedEntry> entries() {
    return copy == null
        ? List.of()
        : copy.entries().stream()
            .filter(CachedEntry.class::isInstance)
            .map(CachedEntry.class::cast)
            .toList();
  }

  void install(CachedEntry entry) {
    if (copy == null || copy.capacity() == 0) {
      return;
    }
    Entry evicted = EntryCache.admit(copy, entry);
    if (evicted != null) {
      out.deleteFlow(id, evicted.flow());
      evictions++;
    }
    out.addFlow(id, entry.flow());
    installs++;
  }

  void deleteIf(Predicate<CachedEntry> outdated) {
    for (CachedEntry entry : entries()) {
      if (outdated.test(entry)) {
        copy.remove(entry);
        out.deleteFlow(id, entry.flow());
      }
    }
  }

  /** The entries that this version outdates are deleted; a barrier keeps new ones behind them. */
  void policyChanged(long version) {
    policyVersionSent = version;
    checkpointThen(() -> {});
  }

  void choose(TableChoice wanted) {
    choice = wanted;
    if (settings != null) {
      rebuildFilters(settings);
      checkpointThen(() -> {});
    }
  }

  void refused(Flow flow, String cause) {
    String reason = "an entry";
    if (copy != null
        && copy.find(flow.match(), flow.priority()) instanceof CachedEntry entry
        && entry.flow().equals(flow)) {
      copy.remove(entry);
      reason = "an entry for " + entry.decision.reason();
    }
    noteRefusal(reason + ": " + cause);
    // The copy's filter has seen an add that the switch's has not.
    filterOutOfStep = true;
  }

  void tick(long now) {
    long pause = awaited.isEmpty() ? CHECKPOINT_EVERY_MILLIS : CHECKPOINT_PATIENCE_MILLIS;
    if (now - lastCheckpointMillis >= pause) {
      lastCheckpointMillis = now;
      if (filterOutOfStep && copy != null) {
        rebuildFilters(settings);
      }
      checkpointThen(() -> {});
    }
  }

  /** Runs something once the switch has carried out all that was sent so far. */
  void checkpointThen(Runnable then) {
    long token = tokens.getAsLong();
    TableReport expected = copy == null ? null : copy.report(0);
    awaited.add(new Checkpoint(token, rebuilds, expected, policyVersionSent, then));
    out.checkpoint(id, token);
  }

  void checkpointReached(long token, List<TableReport> answer) {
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

  SwitchStatus status(Topology topology) {
    return new SwitchStatus(
        id,
        reports,
        filtersAgree,
        entriesAgree,
        policyVersionInForce,
        punts,
        installs,
        evictions,
        repairs,
        refusals,
        lastRefusal,
        topology.edgePorts(id),
        topology.links(id));
  }

  private void compare(Checkpoint reached, TableReport actual) {
    if (copy == null || (settings == null && actual != null)) {
      restart(actual);
    } else if (actual != null && reached.rebuilds() == rebuilds && !filterOutOfStep) {
      entriesAgree = actual.entryDigest() == reached.copy().entryDigest();
      filtersAgree =
          actual.filterDigest() == reached.copy().filterDigest()
              && actual.settings().equals(settings);
      if (!entriesAgree) {
        repairs++;
        restart(actual);
      } else if (!filtersAgree) {
        repairs++;
        rebuildFilters(actual.settings());
      }
    }
  }

  /** Starts both tables afresh, sized as the switch reports, or by default if it does not. */
  private void restart(TableReport actual) {
    if (copy != null) {
      clearSwitch();
    }
    int capacity = actual == null ? TableSettings.DEFAULT_CAPACITY : actual.capacity();
    copy = new FilteredTable<>(capacity, UNFILTERED);
    copy.add(new Entry(PUNT));
    rebuildFilters(actual == null ? null : actual.settings());
  }

  private void clearSwitch() {
    out.deleteAllFlows(id);
    out.addFlow(id, PUNT);
  }

  /** Rebuilds both filters from their entries, which gives them one state whatever their past. */
  private void rebuildFilters(TableSettings current) {
    rebuilds++;
    filterOutOfStep = false;
    if (current == null) {
      return;
    }
    try {
      settings = configureCopy(choice.applyTo(current));
    } catch (IllegalArgumentException unusable) {
      noteRefusal("the table settings: " + unusable.getMessage());
      boolean wasChosen = !choice.equals(TableChoice.NONE);
      choice = TableChoice.NONE;
      rebuildFilters(wasChosen ? current : UNFILTERED);
      return;
    }
    out.configure(id, settings);
  }

  private TableSettings configureCopy(TableSettings wanted) {
    Filters.safeType(wanted.filter().name());
    if (!Engines.names().contains(wanted.engine())) {
      throw new IllegalArgumentException("there is no engine '" + wanted.engine() + "'");
    }
    copy.configure(TableSettings.tcamBehind(wanted.filter()));
    return wanted;
  }

  private void noteRefusal(String what) {
    refusals++;
    lastRefusal = what;
  }
}
