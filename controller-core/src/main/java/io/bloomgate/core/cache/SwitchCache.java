package io.bloomgate.core.cache;

import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * One switch's cache of the policy: it cuts an entry for each miss, and evicts to make room. The
 * controller has one for each switch, and the lab and the benchmarks run the same object.
 *
 * <p>Its entries are independent: each holds only packets that one rule wins. So they share one
 * priority, and any of them can go at any time. It uses whatever room other entries leave in the
 * table. It needs no topology and does no I/O; one thread at a time may use it.
 *
 * <p>Where the table runs {@code steer}, the cache also gives it a tree with a bank for each leaf,
 * and narrows each entry until it lies in one leaf. If the tree tests the destination's 17th bit, a
 * packet to 10.1.200.7 that would be cached as 10.1.0.0/16 is cached as 10.1.128.0/17. A full bank
 * evicts one of its own entries, so rows never move.
 */
public final class SwitchCache {
  /** The priority of every entry: those that overlap do the same, so none has to win. */
  public static final int PRIORITY = 65_000;

  /** Filters that pay nothing for each mask, and so have no use for entries with common masks. */
  private static final Set<String> ANY_MASKS = Set.of(SteerFilter.NAME, "none");

  /** Hears of each change to the table, in order, just after it is made. */
  public interface Listener {
    void added(CachedEntry entry);

    void removed(CachedEntry entry);

    /** The table has another {@linkplain FilteredTable#tree() tree}. */
    default void treeChanged() {}
  }

  private final long switchId;
  private final FilteredTable<Entry> table;
  private final Listener listener;
  private final Residents residents = new Residents();
  private final Popularity popularity = new Popularity();
  private final TreeKeeper keeper = new TreeKeeper();
  private PolicyInForce policy;
  private EntryCutter cutter;

  /** The tree by which the residents know their banks. */
  private BankTree tree = BankTree.NONE;

  /** The region of the last punt. */
  private Pattern punted = Pattern.ANY;

  private boolean fewMasks;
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
    this.listener = listener;
    this.limit = table.capacity();
    popularity.sizeFor(Math.max(1, limit));
    evictBy(eviction);
    usePolicy(policy);
  }

  public void evictBy(Eviction eviction) {
    residents.evictBy(eviction);
  }

  /**
   * Cuts for few masks whatever the table's filter, as the lab's other filters follow its table.
   */
  public void keepMasksFew() {
    fewMasks = true;
  }

  /** Puts a policy in force, and removes the entries that it would not have made. */
  public void usePolicy(PolicyInForce replacement) {
    boolean small = replacement.isSmallEditOf(policy);
    policy = replacement;
    if (small) {
      cutter.follow(policy);
      removeIf(
          entry ->
              !entry.isTransit() && policy.editTouches(entry.flow().match()) && !isUpheld(entry));
      return;
    }
    cutter = new EntryCutter(policy, Math.max(1, limit));
    removeIf(entry -> !entry.isTransit() && !isUpheld(entry));
    popularity.keepOnly(entries().stream().map(entry -> entry.region).toList());
    keeper.restart();
  }

  /**
   * Counts a packet that missed, decides it, and cuts an entry for it that fixes the required bits
   * too. It may first change the tree, and remove the entries that do not fit the new one.
   */
  public Decision decide(long[] key, Mask required) {
    if (popularity.tick()) {
      entries().forEach(entry -> residents.weigh(entry, entry.weight / Popularity.HEAVIEST));
    }
    keepTree();
    long[] searched = policy.searched(switchId, key);
    Mask least = policy.required(key, required);
    boolean anyMask = !fewMasks && ANY_MASKS.contains(table.settings().filter().name());
    Cut cut = anyMask ? cutter.widest(searched, least) : cutter.cut(searched, least);
    Decision wide = decision(cut);
    punted = wide.match().pattern();
    popularity.count(punted, 1);
    if (tree.leaves() == 0 || tree.bankOf(punted) != CachedEntry.NO_BANK) {
      return wide;
    }
    long[] mask = tree.pathOf(key).toArray(Keys.WORDS);
    Arrays.setAll(mask, word -> mask[word] | cut.match().pattern().mask().word(word));
    Expressible.narrow(mask, searched);
    Decision narrow = policy.decision(cut.winner(), new Match(Pattern.of(searched, Mask.of(mask))));
    // OpenFlow cannot fix a field that the packet lacks. The switch finds such an entry a place.
    return tree.bankOf(narrow.match().pattern()) == CachedEntry.NO_BANK ? wide : narrow;
  }

  private void keepTree() {
    followTree();
    if (table.mostTreeLeaves() == 0) {
      return;
    }
    int others = table.occupancy() - residents.size();
    TreeKeeper.Room room = TreeKeeper.Room.of(table, others, limit - others);
    Optional<BankTree> better = keeper.punted(tree, popularity.regions(), room);
    if (better.isEmpty()) {
      return;
    }
    tree = better.get();
    removeIf(entry -> tree.leaves() > 0 && tree.bankOf(entry.pattern()) == CachedEntry.NO_BANK);
    entries().forEach(entry -> residents.move(entry, tree.bankOf(entry.pattern())));
    for (int bank = 0; bank < tree.leaves(); bank++) {
      evictDownTo(bank, room.bankRows());
    }
    table.useTree(tree);
    listener.treeChanged();
  }

  /** The table's tree may have been read back from the switch, or have gone with its filter. */
  private void followTree() {
    if (!tree.equals(table.tree())) {
      tree = table.tree();
      entries().forEach(entry -> residents.move(entry, tree.bankOf(entry.pattern())));
    }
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
    followTree();
    if (table.find(entry.flow().match(), PRIORITY) == null) {
      int bank = tree.bankOf(entry.pattern());
      if (residents.sizeOf(bank) >= table.bankRows() && table.occupancy() < limit * 3L / 4) {
        keeper.crowded();
      }
      evictDownTo(bank, table.bankRows() - 1);
      if (!makeRoom()) {
        return false;
      }
    }
    if (!punted.equals(Pattern.ANY) && punted.covers(entry.pattern())) {
      entry.region = punted;
    }
    adopt(entry);
    listener.added(entry);
    return true;
  }

  /** Takes in an entry that the switch already holds. The table must have room for it. */
  public void adopt(CachedEntry entry) {
    followTree();
    if (table.add(entry) instanceof CachedEntry replaced) {
      residents.remove(replaced);
    }
    int narrowedBy = bits(entry.pattern()) - bits(entry.region);
    entry.weight = popularity.firstWeight(entry.region, Math.scalb(1.0, -narrowedBy));
    residents.add(entry, tree.bankOf(entry.pattern()));
  }

  private static int bits(Pattern pattern) {
    return MaskSearch.bits(pattern.mask().toArray(Keys.WORDS));
  }

  /** Evicts until the table has room for one more entry, and tells whether it has. */
  public boolean makeRoom() {
    return evictDownTo(limit - 1);
  }

  /** Keeps the table to so many entries, cached or not, which may be fewer than it could hold. */
  public void limitTo(int entries) {
    limit = Math.min(entries, table.capacity());
    popularity.sizeFor(Math.max(1, limit));
    evictDownTo(limit);
  }

  public int limit() {
    return limit;
  }

  /** Tells it an entry's packets since it was installed, as the switch has counted them. */
  public void counted(CachedEntry entry, long packets) {
    long more = entry.countUpTo(packets);
    if (more > 0) {
      popularity.count(entry.region, more);
      residents.weigh(entry, popularity.plus(entry.weight, more));
    }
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
    residents.remove(entry);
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
      CachedEntry victim = residents.victim();
      if (victim == null) {
        return false;
      }
      evict(victim);
    }
    return true;
  }

  private void evictDownTo(int bank, int entries) {
    while (residents.sizeOf(bank) > entries) {
      evict(residents.victimIn(bank));
    }
  }

  private void evict(CachedEntry victim) {
    evictions++;
    forget(victim);
    listener.removed(victim);
  }

  private boolean isUpheld(CachedEntry entry) {
    // One packet's winner is quick to find. An entry of another shape than the rules' can take a
    // search of them all, which for a full cache would stop this thread for many seconds.
    long[] key = policy.searched(switchId, entry.pattern().toKey(Keys.WORDS));
    Hits winner = policy.tree().winner(key, policy.otherwise()).hits();
    if (!winner.equals(entry.decision().source().hits())) {
      return false;
    }
    Optional<Decision> again = decisionFor(entry.flow().match());
    return again.isPresent() && entry.uphold(again.get());
  }

  private Decision decision(Cut cut) {
    return policy.decision(cut.winner(), cut.match());
  }
}
