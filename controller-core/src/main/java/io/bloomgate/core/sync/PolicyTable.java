package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.channel.FlowError;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.Slot;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.SiliconPrices;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * The controller's copy of a switch's table 0: fixed entries above, the cache, and fixed entries
 * below. Each change is made here, and then sent.
 */
final class PolicyTable implements SwitchCache.Listener {
  /** Punts all that pins would take, while a mix of old and new ones could decide wrongly. */
  private static final Flow SHIELD = Pins.guard(Match.ANY, Pins.GUARD_PRIORITY);

  private final Outbox outbox;
  private final Tally tally;
  private final BiConsumer<Flow, FlowError> refused;
  private final FilteredTable<Entry> copy;
  private final SwitchCache cache;

  // The fixed entries, and the rule for which each is counted.
  private final Map<Flow, Hits> above = new LinkedHashMap<>();
  private final Map<Flow, Hits> below = new LinkedHashMap<>();
  private boolean shielded;

  /** Rises with each change below the cache, so that only the last one lifts the shield. */
  private long changesBelow;

  /** The copy of a table that holds nothing but its table-miss entry. */
  PolicyTable(
      long id,
      int rows,
      int bankRows,
      PolicyInForce policy,
      Outbox outbox,
      Tally tally,
      BiConsumer<Flow, FlowError> refused) {
    this.outbox = outbox;
    this.tally = tally;
    this.refused = refused;
    this.copy =
        new FilteredTable<>(
            rows, Banking.of(bankRows), FilterMirror.UNFILTERED, SiliconPrices.DEFAULT);
    this.cache = new SwitchCache(id, policy, copy, Eviction.OLDEST, this);
    copy.add(new Entry(Layout.TABLE_MISS));
  }

  FilteredTable<Entry> copy() {
    return copy;
  }

  SwitchCache cache() {
    return cache;
  }

  @Override
  public void added(CachedEntry entry) {
    send(entry.flow(), entry.decision().source().hits());
  }

  @Override
  public void removed(CachedEntry entry) {
    outbox.delete(Layout.POLICY_TABLE, entry.flow());
  }

  @Override
  public void treeChanged() {
    outbox.useTree(Layout.POLICY_TABLE, copy.tree());
  }

  void sendTableMiss() {
    send(Layout.TABLE_MISS, Hits.NOBODY);
  }

  /** Takes in a fixed entry that the switch already holds. */
  void adopt(Flow flow, Hits owner) {
    copy.add(new Entry(flow));
    (flow.priority() > SwitchCache.PRIORITY ? above : below).put(flow, owner);
    tally.adopted(flow, owner);
  }

  void adopt(CachedEntry entry) {
    cache.adopt(entry);
    tally.adopted(entry.flow(), entry.decision().source().hits());
  }

  /** Makes these the entries above the cache, each of which is right by itself. */
  void keepAbove(Set<Flow> wanted) {
    wanted.stream()
        .filter(flow -> !above.containsKey(flow))
        .forEach(flow -> add(flow, Hits.NOBODY, above));
    List.copyOf(above.keySet()).stream()
        .filter(flow -> !wanted.contains(flow))
        .forEach(flow -> delete(flow, above));
  }

  /** Makes these the entries below the cache. They must leave room for two more. */
  void keepBelow(Map<Flow, Hits> wanted) {
    if (wanted.equals(below) && !shielded) {
      changesBelow++;
      return;
    }
    shielded = shielded || add(SHIELD, Hits.NOBODY, new HashMap<>());
    changesBelow++;
    unlessOvertaken(() -> replaceBelow(wanted));
  }

  private void replaceBelow(Map<Flow, Hits> wanted) {
    if (!shielded) {
      // The switch had no room for the shield. This order is safe without one, and makes room.
      List<Slot> slots =
          below.keySet().stream().map(flow -> Slot.of(Layout.POLICY_TABLE, flow)).toList();
      below.keySet().forEach(flow -> copy.remove(find(flow)));
      below.clear();
      outbox.deleteLowestFirst(slots);
      if (!slots.isEmpty()) {
        keepBelow(wanted);
      }
      return;
    }
    List.copyOf(below.keySet()).stream()
        .filter(flow -> !below.get(flow).equals(wanted.get(flow)))
        .forEach(flow -> delete(flow, below));
    wanted.keySet().stream()
        .filter(flow -> !below.containsKey(flow))
        .forEach(flow -> add(flow, wanted.get(flow), below));
    unlessOvertaken(
        () -> {
          // If one was refused, the others may decide packets that are not theirs.
          if (below.equals(wanted)) {
            shielded = false;
            delete(SHIELD, new HashMap<>());
          }
        });
  }

  /** Takes a step once the switch has confirmed the last, unless a later change has begun. */
  private void unlessOvertaken(Runnable step) {
    long change = changesBelow;
    outbox.whenConfirmed(
        () -> {
          if (change == changesBelow) {
            step.run();
          }
        });
  }

  /** Sends nothing more: another copy takes its place. */
  void retire() {
    changesBelow++;
  }

  /** Drops from the copy alone a flow that the switch refused, and returns its entry or null. */
  Entry forget(Flow flow) {
    Entry entry = find(flow);
    if (entry == null || flow.isTableMiss()) {
      return null;
    }
    if (entry instanceof CachedEntry cached) {
      cache.forget(cached);
      return entry;
    }
    copy.remove(entry);
    above.remove(flow);
    shielded &= !flow.equals(SHIELD);
    below.remove(flow);
    return entry;
  }

  /** The entry that has this very flow, or null. */
  Entry find(Flow flow) {
    Entry entry = copy.find(flow.match(), flow.priority());
    return entry != null && entry.flow().equals(flow) ? entry : null;
  }

  private boolean add(Flow flow, Hits owner, Map<Flow, Hits> layer) {
    boolean fits = copy.find(flow.match(), flow.priority()) != null || cache.makeRoom();
    if (fits) {
      copy.add(new Entry(flow));
      layer.put(flow, owner);
      send(flow, owner);
    }
    return fits;
  }

  private void delete(Flow flow, Map<Flow, Hits> layer) {
    layer.remove(flow);
    Entry entry = find(flow);
    if (entry != null) {
      copy.remove(entry);
      outbox.delete(Layout.POLICY_TABLE, flow);
    }
  }

  private void send(Flow flow, Hits owner) {
    tally.added(flow, owner);
    outbox.add(
        Layout.POLICY_TABLE,
        flow,
        refusal -> {
          tally.refused(flow);
          refused.accept(flow, refusal);
        });
  }
}
