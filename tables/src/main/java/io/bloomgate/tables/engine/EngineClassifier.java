package io.bloomgate.tables.engine;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Classifiers;
import io.bloomgate.tables.classify.Entry;
import java.lang.invoke.VarHandle;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;

/**
 * Lets a longest-prefix engine search a flow table.
 *
 * <p>A flow that is a {@link Route} goes to the engine of its {@link Scope}, unless the longest
 * prefix would then not be the highest priority. In that case it waits in the side table for the
 * flow in its way to leave. Any other flow stays in the side table. A lookup asks the side table
 * and each scope that the key is in, and the highest priority wins.
 *
 * <p>One change can take several steps, each of which alters one engine or the side table and
 * leaves every answer as it was before the change or as it will be after. A version rises between
 * steps, and a reader that sees it move looks again; it never waits for a step to end.
 */
final class EngineClassifier<E extends Entry> implements Classifier<E> {
  /** Where a flow that is a route is now. */
  private static final class Placement<E> {
    final E entry;
    final Route route;

    /** Its value in the engine, or none while it waits. */
    int number = NONE;

    Placement<E> waitsFor;
    Set<Placement<E>> waiting;

    Placement(E entry, Route route) {
      this.entry = entry;
      this.route = route;
    }
  }

  private final RouteTableType type;
  private final long seed;
  private final Classifier<E> sideTable = Classifiers.create();
  private final Scopes scopes = new Scopes();
  private final Numbering<Placement<E>> held = new Numbering<>();
  private final IdentityHashMap<E, Placement<E>> placements = new IdentityHashMap<>();
  private int sideFlows;
  private volatile long version;

  private final LongAdder engineHits = new LongAdder();
  private final LongAdder sideHits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private final LongAdder onChipAccesses = new LongAdder();
  private final LongAdder offChipAccesses = new LongAdder();

  EngineClassifier(RouteTableType type, long seed) {
    this.type = type;
    this.seed = seed;
  }

  @Override
  public E lookup(long[] key) {
    while (true) {
      long before = version;
      E fromEngine = null;
      int onChip = 0;
      int offChip = 0;
      List<Classifier<Scope>> groups = scopes.groups();
      for (int i = 0; i < groups.size(); i++) {
        Scope scope = groups.get(i).lookup(key);
        long answer = scope == null ? 0 : scope.search(key);
        onChip += Answer.onChipAccesses(answer);
        offChip += Answer.offChipAccesses(answer);
        Placement<E> found = Answer.value(answer) == NONE ? null : held.get(Answer.value(answer));
        if (found != null && beats(found.entry, fromEngine)) {
          fromEngine = found.entry;
        }
      }
      E fromSide = sideTable.lookup(key);
      VarHandle.acquireFence();
      if (version == before) {
        boolean sideWins = fromSide != null && beats(fromSide, fromEngine);
        (sideWins ? sideHits : fromEngine != null ? engineHits : misses).increment();
        onChipAccesses.add(onChip);
        offChipAccesses.add(offChip);
        return sideWins ? fromSide : fromEngine;
      }
    }
  }

  private static boolean beats(Entry entry, Entry best) {
    return best == null || entry.priority() > best.priority();
  }

  @Override
  public void add(E entry) {
    Placement<E> placement =
        Route.of(entry.flow().match()).map(route -> new Placement<>(entry, route)).orElse(null);
    if (placement != null) {
      placements.put(entry, placement);
    }
    if (placement == null || !enterEngine(placement)) {
      sideTable.add(entry);
      sideFlows++;
      endStep();
    }
  }

  @Override
  public void remove(E entry) {
    Placement<E> placement = placements.remove(entry);
    if (placement != null && placement.number != NONE) {
      leaveEngine(placement);
      return;
    }
    if (placement != null && placement.waitsFor != null) {
      placement.waitsFor.waiting.remove(placement);
    }
    leaveSideTable(entry);
  }

  /** Puts a route in its engine, or makes it wait for a flow in its way, and tells which. */
  private boolean enterEngine(Placement<E> placement) {
    Scope scope = scopes.find(placement.route.scope());
    placement.waitsFor = scope == null ? null : inTheWay(placement, scope);
    if (placement.waitsFor != null) {
      if (placement.waitsFor.waiting == null) {
        placement.waitsFor.waiting = new LinkedHashSet<>();
      }
      placement.waitsFor.waiting.add(placement);
      return false;
    }
    if (held.isFull()) {
      return false;
    }
    if (scope == null) {
      scope = new Scope(placement.route, type, seed);
      scopes.add(scope);
    }
    placement.number = held.add(placement);
    scope.put(placement.route, placement.number);
    endStep();
    return true;
  }

  /**
   * A flow of the engine with the same prefix, or one whose priority is out of order with this
   * one's, or null. Those held are in order, so only the nearest on each side need checking.
   */
  private Placement<E> inTheWay(Placement<E> placement, Scope scope) {
    Route route = placement.route;
    int priority = placement.entry.priority();
    int above = scope.nesting().covering(route.high(), route.low(), route.length());
    if (above != NONE) {
      Placement<E> parent = held.get(above);
      if (parent.route.length() == route.length() || parent.entry.priority() > priority) {
        return parent;
      }
    }
    int[] outranked = {NONE};
    scope
        .nesting()
        .forEachChild(
            route.high(),
            route.low(),
            route.length(),
            (high, low, length, number) -> {
              if (held.get(number).entry.priority() < priority) {
                outranked[0] = number;
              }
            });
    return outranked[0] == NONE ? null : held.get(outranked[0]);
  }

  private void leaveEngine(Placement<E> placement) {
    Scope scope = scopes.find(placement.route.scope());
    scope.remove(placement.route);
    endStep();
    held.release(placement.number);
    if (placement.waiting != null) {
      for (Placement<E> next : placement.waiting) {
        if (enterEngine(next)) {
          leaveSideTable(next.entry);
        }
      }
    }
    if (scope.engine().size() == 0) {
      scopes.remove(scope);
      endStep();
    }
  }

  private void leaveSideTable(E entry) {
    sideTable.remove(entry);
    sideFlows--;
    endStep();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  private void endStep() {
    version++;
    // The next step's stores must not be seen before this version is.
    VarHandle.storeStoreFence();
  }

  @Override
  public boolean countsLookups() {
    return true;
  }

  @Override
  public Map<String, Long> counters() {
    Footprint memory =
        scopes.all().stream()
            .map(scope -> scope.engine().footprint())
            .reduce(Footprint.ZERO, Footprint::plus);
    Map<String, Long> counters = new LinkedHashMap<>();
    counters.put("engine-hits", engineHits.sum());
    counters.put("side-hits", sideHits.sum());
    counters.put("misses", misses.sum());
    counters.put("engine-flows", (long) held.size());
    counters.put("side-flows", (long) sideFlows);
    counters.put("scopes", (long) scopes.all().size());
    counters.put("on-chip-accesses", onChipAccesses.sum());
    counters.put("off-chip-accesses", offChipAccesses.sum());
    counters.put("on-chip-bits", memory.onChipBits());
    counters.put("off-chip-bits", memory.offChipBits());
    counters.put("shadow-bytes", memory.shadowBytes());
    return counters;
  }
}
