package io.bloomgate.core.cache;

import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * One switch's cache of the policy: it cuts an entry for each miss, and evicts to make room. The
 * controller has one for each switch, and the lab and the benchmarks run the same object.
 *
 * <p>Its entries are independent: each holds only packets that one rule wins. So they share one
 * priority, and any of them can go at any time. It uses whatever room other entries leave in the
 * table. It needs no topology and does no I/O; one thread at a time may use it.
 */
public final class SwitchCache {
  /** The priority of every entry: those that overlap do the same, so none has to win. */
  public static final int PRIORITY = 65_000;

  /** Hears of each change to the table, in order, just after it is made. */
  public interface Listener {
    void added(CachedEntry entry);

    void removed(CachedEntry entry);
  }

  private final long switchId;
  private final FilteredTable<Entry> table;
  private final Eviction eviction;
  private final Listener listener;
  private PolicyInForce policy;
  private EntryCutter cutter;
  private int limit;
  private long evictions;

  public SwitchCache(
      long switchId,
      PolicyInForce policy,
      FilteredTable<Entry> table,
      Eviction eviction,
      Listener listener) {
    this.switchId = switchId;
    this.table = table;
    this.eviction = eviction;
    this.listener = listener;
    this.limit = table.capacity();
    usePolicy(policy);
  }

  /** Puts a policy in force, and removes the entries that it would not have made. */
  public void usePolicy(PolicyInForce replacement) {
    policy = replacement;
    cutter = new EntryCutter(policy.index(), Math.max(1, limit));
    removeIf(entry -> !entry.isTransit() && !isUpheld(entry));
  }

  /** Decides a packet that missed, and cuts an entry for it that fixes the required bits too. */
  public Decision decide(long[] key, Mask required) {
    return decision(cutter.cut(policy.searched(switchId, key), policy.required(key, required)));
  }

  /** The decision for a packet under its widest entry. It changes nothing. */
  public Decision preview(long[] key) {
    return decision(cutter.widest(policy.searched(switchId, key), policy.required(key, Mask.of())));
  }

  /** The one decision for all the packets of a match, if there is one. It changes nothing. */
  public Optional<Decision> decisionFor(Match match) {
    long[] key = match.pattern().toKey(Keys.WORDS);
    Mask required = policy.required(key, Mask.of());
    Cut cut = cutter.recut(policy.searched(switchId, key), required, match.pattern().mask());
    return Optional.of(decision(cut)).filter(decision -> decision.match().covers(match));
  }

  /** Caches the entry for a packet that missed, where no switch is there to run its actions. */
  public void missed(long[] key) {
    admit(new CachedEntry(decide(key, Mask.of()), Instructions.DROP, policy.version()), false);
  }

  /**
   * Offers an entry, which may be any part of the one that {@link #decide} cut.
   *
   * @param must whether it has to go in, however cold it looks
   * @return whether it went in
   */
  public boolean admit(CachedEntry entry, boolean must) {
    if (!makeRoom()) {
      return false;
    }
    adopt(entry);
    listener.added(entry);
    return true;
  }

  /** Takes in an entry that the switch already holds. The table must have room for it. */
  public void adopt(CachedEntry entry) {
    if (table.add(entry) instanceof CachedEntry replaced) {
      eviction.removed(replaced);
    }
    eviction.added(entry);
  }

  /** Evicts until the table has room for one more entry, and tells whether it has. */
  public boolean makeRoom() {
    return evictDownTo(limit - 1);
  }

  /** Keeps the table to so many entries, cached or not, which may be fewer than it could hold. */
  public void limitTo(int entries) {
    limit = Math.min(entries, table.capacity());
    evictDownTo(limit);
  }

  public int limit() {
    return limit;
  }

  /** Tells it an entry's packets since it was installed, as the switch has counted them. */
  public void counted(CachedEntry entry, long packets) {
    eviction.used(entry, entry.countUpTo(packets));
  }

  public void removeIf(Predicate<CachedEntry> outdated) {
    for (CachedEntry entry : entries()) {
      if (outdated.test(entry)) {
        forget(entry);
        listener.removed(entry);
      }
    }
  }

  /** Drops an entry that the switch turns out not to hold. The listener is not told. */
  public void forget(CachedEntry entry) {
    eviction.removed(entry);
    table.remove(entry);
  }

  /** The cached entry that takes a packet, or null. */
  public CachedEntry entryFor(long[] key) {
    return table.search(key) instanceof CachedEntry entry ? entry : null;
  }

  /** A copy of the entries, oldest first. */
  public List<CachedEntry> entries() {
    return table.entries().stream()
        .filter(CachedEntry.class::isInstance)
        .map(CachedEntry.class::cast)
        .toList();
  }

  /** The entries that were removed to make room. */
  public long evictions() {
    return evictions;
  }

  private boolean evictDownTo(int entries) {
    while (table.occupancy() > entries) {
      CachedEntry victim = eviction.victim();
      if (victim == null) {
        return false;
      }
      evictions++;
      forget(victim);
      listener.removed(victim);
    }
    return true;
  }

  private boolean isUpheld(CachedEntry entry) {
    Optional<Decision> again = decisionFor(entry.flow().match());
    return again.isPresent() && entry.uphold(again.get());
  }

  private Decision decision(Cut cut) {
    return policy.decision(cut.rule(), cut.match());
  }
}
