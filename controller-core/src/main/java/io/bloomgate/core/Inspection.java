package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.watch.Banks;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Keys;
import io.bloomgate.tables.classify.Entry;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * A look at the controller's copy of one switch, which changes and counts nothing. It is good only
 * on the controller's thread, until the next event.
 */
public final class Inspection {
  /**
   * An entry, and what it was made for.
   *
   * @param flow the entry
   * @param reason in words: a rule, the default actions, a path or a pin
   * @param rule the name of that rule, if the entry is a cached one
   */
  public record Installed(Flow flow, String reason, Optional<String> rule) {}

  private final ManagedSwitch device;
  private final Delivery delivery;
  private final LongFunction<Optional<ManagedSwitch>> switches;

  Inspection(
      ManagedSwitch device, Delivery delivery, LongFunction<Optional<ManagedSwitch>> switches) {
    this.device = device;
    this.delivery = delivery;
    this.switches = switches;
  }

  /** The TCAM's entries, oldest first. */
  public List<Installed> entries() {
    return device.table().entries().stream()
        .filter(entry -> !entry.flow().isTableMiss())
        .map(entry -> new Installed(entry.flow(), reasonFor(entry), ruleOf(entry)))
        .toList();
  }

  public List<FilterRow> filterPicture() {
    return device.table().picture();
  }

  /** The banks, if the filter names any. Asking has the switch's counters read each second. */
  public Optional<Banks> banks() {
    return device.table().front().steer().map(steer -> Banks.of(steer, device.watchActivity()));
  }

  /** A packet's way. What it leaves out is filled in from the hosts that have its addresses. */
  public Trace trace(long[] key) {
    return new Tracer(device, delivery, key).follow(switches);
  }

  static String reasonFor(Entry entry) {
    if (entry instanceof CachedEntry cached) {
      return cached.decision().reason();
    }
    if (entry.priority() > SwitchCache.PRIORITY) {
      return "packets that are not the policy's to decide";
    }
    return PolicyInForce.isResolution(entry.pattern().toKey(Keys.WORDS))
        ? "ARP and neighbour discovery"
        : "the pinned rules";
  }

  private static Optional<String> ruleOf(Entry entry) {
    return entry instanceof CachedEntry cached
        ? Tracer.ruleOf(cached.decision())
        : Optional.empty();
  }
}
