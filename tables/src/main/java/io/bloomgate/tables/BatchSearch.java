package io.bloomgate.tables;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.steer.Walks;
import io.bloomgate.tables.classify.Entry;

/** Takes one thread's batches of keys through the flow cache, the filter and the classifier. */
final class BatchSearch<E extends Entry> {
  private final FlowCache<E> cache = new FlowCache<>();
  private final Walks walks = new Walks();
  private final long[] routes = new long[Walks.MOST_KEYS];

  // The keys that the cache lacks, and their places in the batch.
  private final long[][] newKeys = new long[Walks.MOST_KEYS][];
  private final int[] newPlaces = new int[Walks.MOST_KEYS];
  private int newCount;

  /** Finds each key's winner or null. False if a change came between. */
  boolean search(FilteredTable.Stages<E> stages, long version, long[][] keys, int count, E[] hits) {
    newCount = 0;
    for (int i = 0; i < count; i++) {
      int slot = cache.find(keys[i], version);
      if (slot == FlowCache.ABSENT) {
        newKeys[newCount] = keys[i];
        newPlaces[newCount++] = i;
      } else {
        hits[i] = cache.winner(slot);
        routes[i] = cache.route(slot);
      }
    }
    if (!stages.front().probeAll(newKeys, newCount, walks)) {
      return false;
    }
    for (int i = 0; i < newCount; i++) {
      long route = walks.route(i);
      routes[newPlaces[i]] = route;
      hits[newPlaces[i]] = walks.banks(route) > 0 ? stages.classifier().lookup(newKeys[i]) : null;
    }
    return true;
  }

  /** The {@link io.bloomgate.filters.Probe} of a key of the last search. */
  int probe(int place) {
    return walks.probe(routes[place]);
  }

  /** For a search that no change overlapped: counts the chip's work, and keeps some answers. */
  void accept(FilteredTable.Stages<E> stages, long version, int count, E[] hits, Operations done) {
    int banks = 0;
    for (int i = 0; i < count; i++) {
      banks += walks.banks(routes[i]);
    }
    walks.count(routes, count, done);
    stages.front().shape().search(done, banks);
    // A forest may stop naming every bank before the version rises.
    boolean lasting = walks.walked() || !stages.front().namesBanks();
    if (lasting && !stages.classifier().countsLookups()) {
      for (int i = 0; i < newCount; i++) {
        cache.offer(newKeys[i], version, hits[newPlaces[i]], routes[newPlaces[i]]);
      }
    }
  }
}
