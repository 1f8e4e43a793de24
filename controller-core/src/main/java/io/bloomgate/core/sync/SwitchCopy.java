package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.channel.FlowError;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.Slot;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.layout.Dialect;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.layout.PortEntries;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.classify.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The controller's copy of all that a switch should hold. It starts from what the switch does hold:
 * what is right is adopted, and the rest is deleted. So a first connection, a restart of the
 * controller and a repair are one and the same, and none of them disturbs a flow that was right.
 */
final class SwitchCopy {
  private final long id;
  private final Delivery delivery;
  private final Outbox outbox;
  private final Ledger ledger;
  private final Abilities abilities;
  private final Layout layout;
  private final Dialect dialect;
  private final EntryMaker maker;
  private final PolicyTable table;
  private final Runnable onRefusal;

  /** Null unless delivery has tables of its own. */
  private final DeliveryTables behind;

  private Pins pins;
  private boolean pinRefused;
  private boolean retired;

  /** Whether adopted entries may lead to hosts at switches that have yet to connect. */
  private boolean awaitsOthers;

  private long pathsSeen = -1;
  private long hostsSeen = -1;
  private Object fixedMadeFrom;
  private Set<Integer> floodPorts;
  private long floodChanges;

  /** Matches that the switch refused lately, and would only refuse again. */
  private final Set<Match> refusedMatches = new HashSet<>();

  SwitchCopy(
      long id,
      Delivery delivery,
      Outbox outbox,
      Ledger ledger,
      Tally tally,
      Abilities abilities,
      Layout layout,
      int capacity,
      Pins pins,
      Runnable onRefusal) {
    this.id = id;
    this.delivery = delivery;
    this.outbox = outbox;
    this.ledger = ledger;
    this.abilities = abilities;
    this.layout = layout;
    this.pins = pins;
    this.onRefusal = onRefusal;
    dialect = abilities.dialect();
    maker = new EntryMaker(id, layout, dialect, delivery);
    int rows = abilities.report().map(TableReport::capacity).orElse(capacity);
    Banking banking = abilities.report().map(TableReport::banking).orElse(Banking.DEFAULT);
    table = new PolicyTable(id, rows, banking.rows(), pins.policy(), outbox, tally, this::refused);
    table.cache().limitTo(capacity);
    behind =
        layout == Layout.SEPARATE
            ? new DeliveryTables(id, delivery, outbox, abilities.hasMeters(), this::refusedBehind)
            : null;
  }

  /**
   * Takes in the flows that are right, and deletes the others.
   *
   * @param distrust whether deleting flow by flow has failed, so that a table with a wrong one goes
   */
  void adopt(List<InstalledFlow> found, boolean distrust, SwitchChannel channel) {
    Set<Integer> emptied = new TreeSet<>();
    Map<Flow, Hits> below = below(above().size());
    Predicate<InstalledFlow> isFixed = fixedAmong(found, below.keySet());
    var cached = new IdentityHashMap<InstalledFlow, CachedEntry>();
    for (InstalledFlow flow : found) {
      if (flow.table() == Layout.POLICY_TABLE && flow.flow().priority() == SwitchCache.PRIORITY) {
        maker.recognise(flow.flow(), cache()).ifPresent(entry -> cached.put(flow, entry));
      }
      if (!flow.isPlain() || (distrust && !isFixed.test(flow) && !cached.containsKey(flow))) {
        emptied.add(flow.table());
      }
    }
    List<InstalledFlow> unwanted = new ArrayList<>();
    for (InstalledFlow flow : found) {
      if (emptied.contains(flow.table()) || !(isFixed.test(flow) || cached.containsKey(flow))) {
        unwanted.add(flow);
      } else if (flow.table() != Layout.POLICY_TABLE) {
        behind.adopt(flow.slot(), flow.flow());
      } else if (!cached.containsKey(flow) && !flow.flow().isTableMiss()) {
        table.adopt(flow.flow(), below.getOrDefault(flow.flow(), Hits.NOBODY));
      }
    }
    for (InstalledFlow flow : found) {
      if (cached.containsKey(flow) && !emptied.contains(flow.table())) {
        if (table.copy().occupancy() < cache().limit()) {
          table.adopt(cached.get(flow));
        } else {
          unwanted.add(flow);
        }
      }
    }
    awaitsOthers = !cache().entries().isEmpty();
    Sweep.delete(unwanted, emptied, outbox, channel);
    table.sendTableMiss();
    follow();
  }

  boolean isRetired() {
    return retired;
  }

  Layout layout() {
    return layout;
  }

  Dialect dialect() {
    return dialect;
  }

  EntryMaker maker() {
    return maker;
  }

  PolicyTable table() {
    return table;
  }

  SwitchCache cache() {
    return table.cache();
  }

  /** Every flow that the switch should hold. */
  Map<Slot, Flow> flows() {
    Map<Slot, Flow> flows = new HashMap<>(behind == null ? Map.of() : behind.held());
    table
        .copy()
        .entries()
        .forEach(e -> flows.put(Slot.of(Layout.POLICY_TABLE, e.flow()), e.flow()));
    return flows;
  }

  boolean wouldRefuse(Match match) {
    return refusedMatches.contains(match);
  }

  /** The switches that were there before have had their time to connect. */
  void stopWaiting() {
    hostsSeen = awaitsOthers ? -1 : hostsSeen;
    awaitsOthers = false;
  }

  void forgiveRefusals() {
    refusedMatches.clear();
  }

  /** Sends nothing more: another copy takes its place. */
  void retire() {
    retired = true;
    table.retire();
    ledger.count(SwitchCounter.EVICTIONS, cache().evictions());
  }

  /** Deletes the entries that a new policy would not have made. Its pins are tried afresh. */
  void usePolicy(Pins replacement) {
    pins = replacement;
    pinRefused = false;
    cache().usePolicy(pins.policy());
    follow();
  }

  void hostChanged(long host, Optional<SwitchPort> before) {
    if (behind != null) {
      behind.update(host, before);
    }
  }

  /** Brings all but the cache's own choices up to date with the topology, hosts and policy. */
  void follow() {
    boolean pathsChanged = pathsSeen != delivery.version();
    boolean hostsChanged = hostsSeen != delivery.hostsVersion();
    pathsSeen = delivery.version();
    hostsSeen = delivery.hostsVersion();
    if (behind != null && pathsChanged) {
      behind.update();
      outbox.barrier();
    } else if (layout == Layout.COMBINED && (pathsChanged || hostsChanged)) {
      boolean unknownMayStay = delivery.isIncomplete() || awaitsOthers;
      cache().removeIf(entry -> !maker.isOnItsPath(entry, unknownMayStay));
    }
    boolean followsHosts = pins.followsHosts(layout);
    if (pathsChanged || !fixedSource(followsHosts).equals(fixedMadeFrom)) {
      fixedMadeFrom = fixedSource(followsHosts);
      Set<Flow> above = above();
      table.keepAbove(above);
      table.keepBelow(below(above.size()));
    }
    if (pathsChanged && !delivery.floodPorts(id).equals(floodPorts)) {
      floodPorts = delivery.floodPorts(id);
      long change = ++floodChanges;
      outbox.whenConfirmed(
          () -> {
            if (!retired && change == floodChanges && floodPorts.equals(delivery.floodPorts(id))) {
              delivery.floodsConfirmed(id);
            }
          });
    }
    if (behind != null) {
      behind.catchUp();
    }
  }

  private Object fixedSource(boolean followsHosts) {
    return List.of(pins, cache().limit(), pinRefused, followsHosts ? hostsSeen : 0);
  }

  private Set<Flow> above() {
    Set<Flow> flows = PortEntries.of(layout, delivery.topology().roles(id));
    flows.addAll(dialect.guards());
    return flows;
  }

  /** If the pins cannot all be had, the cache serves their rules like any other. */
  private Map<Flow, Hits> below(int taken) {
    try {
      if (!pinRefused) {
        Map<Flow, Hits> flows = pins.flowsAt(id, layout, delivery, cache().limit(), taken);
        if (flows.keySet().stream().allMatch(flow -> dialect.states(flow.match()))) {
          ledger.withdraw("the pinned rules");
          return flows;
        }
        ledger.refusalOnce("the pinned rules: the switch cannot match on all that they name");
      }
    } catch (InputException tooMany) {
      ledger.refusalOnce("the pinned rules: " + tooMany.getMessage());
    }
    return pins.withoutPins(id, layout, cache().limit() - taken);
  }

  /** Tells the flows that should be there whatever the traffic, and are right as they are. */
  private Predicate<InstalledFlow> fixedAmong(List<InstalledFlow> found, Set<Flow> below) {
    Map<Slot, Flow> wanted = new HashMap<>();
    if (behind != null) {
      wanted.putAll(behind.wanted(flowsOf(found, Layout.DELIVERY_TABLE)));
    }
    Set<Flow> fixed = above();
    Set<Flow> foundBelow = new HashSet<>(flowsOf(found, Layout.POLICY_TABLE));
    foundBelow.removeIf(flow -> flow.priority() >= SwitchCache.PRIORITY || flow.isTableMiss());
    // A pin is right only with all of its guards.
    fixed.addAll(foundBelow.containsAll(below) ? below : Set.of());
    if (fixed.size() <= cache().limit()) {
      fixed.forEach(flow -> wanted.put(Slot.of(Layout.POLICY_TABLE, flow), flow));
    }
    wanted.put(Slot.of(Layout.POLICY_TABLE, Layout.TABLE_MISS), Layout.TABLE_MISS);
    return flow -> flow.flow().equals(wanted.get(flow.slot()));
  }

  static List<Flow> flowsOf(List<InstalledFlow> found, int table) {
    return found.stream().filter(flow -> flow.table() == table).map(InstalledFlow::flow).toList();
  }

  private void refused(Flow flow, FlowError refusal) {
    Entry entry = retired ? null : table.forget(flow);
    String what =
        flow.priority() < SwitchCache.PRIORITY && entry != null ? "a pinned entry" : "an entry";
    ledger.refusal(
        (entry instanceof CachedEntry cached ? "an entry for " + cached.decision().reason() : what)
            + ": "
            + refusal.text());
    onRefusal.run();
    if (entry == null) {
      return;
    }
    if (refusal.kind() == FlowError.Kind.TABLE_FULL) {
      abilities.wasFullAt(table.copy().occupancy());
      cache().limitTo(table.copy().occupancy());
      return;
    }
    pinRefused |= flow.priority() < SwitchCache.PRIORITY;
    refusedMatches.add(flow.match());
    if (refusal.kind() == FlowError.Kind.MATCH) {
      abilities.refusedMatch(flow.match());
    } else if (refusal.kind() == FlowError.Kind.PIPELINE) {
      abilities.refusedPipeline();
    }
  }

  private void refusedBehind(FlowError refusal) {
    ledger.refusal("a delivery entry: " + refusal.text());
    if (refusal.kind() == FlowError.Kind.PIPELINE || refusal.kind() == FlowError.Kind.MATCH) {
      abilities.refusedPipeline();
    }
  }
}
