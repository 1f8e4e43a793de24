package io.bloomgate.filters.internal.mbht;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.prefix.Prefixes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * Buckets whose chains share nodes. A chain is a head and a length, so it may end in the middle of
 * another. A new slot gets one node for all the chains that it can be appended to, and a copy in
 * front of each of the rest. A chain's nodes never change, and its head and length are one word, so
 * readers need no lock.
 */
final class SharedChains {
  private static final VarHandle CHAINS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int END = -1;

  private final long[] chains;

  /** For each node, its slot and the next node. */
  private volatile int[] nodes = new int[2];

  private int used;

  SharedChains(int buckets) {
    chains = new long[buckets];
  }

  long chain(long hash) {
    return (long) CHAINS.getAcquire(chains, Hashing.reduce(hash, chains.length));
  }

  private void setChain(long hash, int head, int length) {
    CHAINS.setRelease(chains, Hashing.reduce(hash, chains.length), (long) head << 32 | length);
  }

  static int head(long chain) {
    return (int) (chain >>> 32);
  }

  static int length(long chain) {
    return (int) chain;
  }

  int slot(int node) {
    return nodes[2 * node];
  }

  int next(int node) {
    return nodes[2 * node + 1];
  }

  /** Adds a slot to the chains of a key's hashes. */
  void add(long hash, int hashes, int slot) {
    int shared = END;
    for (int i = 0; i < hashes; i++, hash = Prefixes.nextHash(hash)) {
      long chain = chain(hash);
      int length = length(chain);
      int tail = head(chain);
      for (int step = 1; step < length; step++) {
        tail = next(tail);
      }
      if (length > 0 && next(tail) != END && next(tail) != shared) {
        setChain(hash, allocate(slot, head(chain)), length + 1);
        continue;
      }
      shared = shared == END ? allocate(slot, END) : shared;
      if (length > 0) {
        nodes[2 * tail + 1] = shared;
      }
      setChain(hash, length == 0 ? shared : head(chain), length + 1);
    }
  }

  /** Takes a slot out of the chains of a key's hashes, by copying what else they hold. */
  void remove(long hash, int hashes, int slot) {
    for (int i = 0; i < hashes; i++, hash = Prefixes.nextHash(hash)) {
      long chain = chain(hash);
      int head = END;
      int kept = 0;
      int node = head(chain);
      for (int left = length(chain); left > 0; left--, node = next(node)) {
        if (slot(node) != slot) {
          head = allocate(slot(node), head);
          kept++;
        }
      }
      setChain(hash, head, kept);
    }
  }

  private int allocate(int slot, int next) {
    if (2 * used == nodes.length) {
      nodes = Arrays.copyOf(nodes, 2 * Prefixes.withRoom(used));
    }
    nodes[2 * used] = slot;
    nodes[2 * used + 1] = next;
    return used++;
  }

  int nodes() {
    return used;
  }
}
