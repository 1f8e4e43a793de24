package io.bloomgate.core.cache;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SequencedSet;
import java.util.TreeSet;

/**
 * The cached entries, in the order in which they should go, in all and bank by bank. A new entry's
 * counter has not been polled yet, so it looks cold even in a burst. The newest few therefore stand
 * in a window, where they are spared, as in Einziger, Friedman and Manes, "TinyLFU".
 */
final class Residents {
  /** One entry in so many stands in the window. */
  private static final int WINDOW_SHARE = 64;

  private final SequencedSet<CachedEntry> window = new LinkedHashSet<>();
  private final Map<Integer, List<CachedEntry>> byBank = new HashMap<>();
  private NavigableSet<CachedEntry> settled = new TreeSet<>(order(Eviction.FREQUENCY));
  private long arrivals;

  private static Comparator<CachedEntry> order(Eviction eviction) {
    boolean byWeight = eviction != Eviction.OLDEST;
    return (one, other) ->
        byWeight && one.weight != other.weight
            ? Double.compare(one.weight, other.weight)
            : Long.compare(one.arrival, other.arrival);
  }

  void evictBy(Eviction eviction) {
    NavigableSet<CachedEntry> ordered = new TreeSet<>(order(eviction));
    ordered.addAll(settled);
    settled = ordered;
  }

  void add(CachedEntry entry, int bank) {
    entry.arrival = ++arrivals;
    window.add(entry);
    while (window.size() > size() / WINDOW_SHARE) {
      settled.add(window.removeFirst());
    }
    enter(entry, bank);
  }

  private void enter(CachedEntry entry, int bank) {
    entry.bank = bank;
    if (bank != CachedEntry.NO_BANK) {
      byBank.computeIfAbsent(bank, none -> new ArrayList<>()).add(entry);
    }
  }

  void remove(CachedEntry entry) {
    if (window.remove(entry) || settled.remove(entry)) {
      leave(entry);
    }
  }

  private void leave(CachedEntry entry) {
    if (entry.bank != CachedEntry.NO_BANK) {
      byBank.get(entry.bank).remove(entry);
    }
  }

  void move(CachedEntry entry, int bank) {
    leave(entry);
    enter(entry, bank);
  }

  /** Gives an entry another weight, whether or not it is still cached. */
  void weigh(CachedEntry entry, double weight) {
    boolean wasSettled = settled.remove(entry);
    entry.weight = weight;
    if (wasSettled) {
      settled.add(entry);
    }
  }

  int size() {
    return window.size() + settled.size();
  }

  int sizeOf(int bank) {
    return byBank.getOrDefault(bank, List.of()).size();
  }

  /** The entry that should go next, or null if there is none. */
  CachedEntry victim() {
    if (settled.isEmpty()) {
      return window.isEmpty() ? null : window.getFirst();
    }
    return settled.first();
  }

  /** The entry that should go next from a bank that has some. */
  CachedEntry victimIn(int bank) {
    // However many of the newest crowd one bank, as a scan's do, they take little of it.
    List<CachedEntry> entries = byBank.get(bank);
    int firstSpared = entries.size() - entries.size() / 8;
    CachedEntry least = entries.getFirst();
    for (int i = 1; i < entries.size(); i++) {
      CachedEntry entry = entries.get(i);
      if (settled.comparator().compare(entry, least) < 0
          && (i < firstSpared || !window.contains(entry))) {
        least = entry;
      }
    }
    return least;
  }
}
