package io.bloomgate.filters.internal.prefix;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import java.util.Arrays;

/**
 * Which prefixes lie inside which: a path-compressed binary trie in flat arrays, for one thread.
 * Updates use it; lookups never do. Prefixes must have no bits set past their length.
 */
public final class PrefixTree {
  private static final int ROOT = 0;
  private static final int NO_NODE = 0;

  // A node is an index into both arrays: two words of key, and four ints.
  private static final int LENGTH = 2;
  private static final int VALUE = 3;

  private long[] keys = new long[2 * 2];
  private int[] fields = {NO_NODE, NO_NODE, 0, NONE, 0, 0, 0, 0};
  private int nodes = 1;
  private int firstFree = NO_NODE;
  private int size;

  /** Stores a value, and returns the old one or none. */
  public int put(long high, long low, int length, int value) {
    int node = ROOT;
    while (length(node) < length) {
      int link = link(node, high, low);
      int child = fields[link];
      int shared = child == NO_NODE ? length : Math.min(length, sharedBits(child, high, low));
      if (child == NO_NODE || shared < length(child)) {
        int fork = allocate(Prefixes.high(high, shared), Prefixes.low(low, shared), shared);
        if (child != NO_NODE) {
          fields[link(fork, keys[2 * child], keys[2 * child + 1])] = child;
        }
        fields[link] = fork;
      }
      node = fields[link];
    }
    int old = value(node);
    fields[4 * node + VALUE] = value;
    size += old == NONE ? 1 : 0;
    return old;
  }

  /** Removes a prefix, and returns its value or none. */
  public int remove(long high, long low, int length) {
    int parentLink = -1;
    int link = -1;
    int node = ROOT;
    while (length(node) < length) {
      parentLink = link;
      link = link(node, high, low);
      node = fields[link];
      if (node == NO_NODE) {
        return NONE;
      }
    }
    int old = value(node);
    if (old == NONE || length(node) != length || !holds(node, high, low)) {
      return NONE;
    }
    fields[4 * node + VALUE] = NONE;
    size--;
    spliceOut(link);
    spliceOut(parentLink);
    return old;
  }

  /** Drops the node that a link points to, if it has no value and is no fork. */
  private void spliceOut(int link) {
    if (link < 0) {
      return;
    }
    int node = fields[link];
    int left = fields[4 * node];
    int right = fields[4 * node + 1];
    if (value(node) == NONE && (left == NO_NODE || right == NO_NODE)) {
      fields[link] = left == NO_NODE ? right : left;
      fields[4 * node] = firstFree;
      firstFree = node;
    }
  }

  /** The value of the longest prefix that covers this one, be it the same, or none. */
  public int covering(long high, long low, int length) {
    int best = NONE;
    int node = ROOT;
    do {
      best = value(node) == NONE ? best : value(node);
      node = length(node) == length ? NO_NODE : fields[link(node, high, low)];
    } while (node != NO_NODE && length(node) <= length && holds(node, high, low));
    return best;
  }

  /** Visits, in address order, the prefixes inside this one that have no other between. */
  public void forEachChild(long high, long low, int length, Prefixes.Visitor visitor) {
    int node = ROOT;
    while (length(node) < length) {
      node = fields[link(node, high, low)];
      if (node == NO_NODE) {
        return;
      }
    }
    if (sharedBits(node, high, low) >= length) {
      visitTops(node, length, visitor);
    }
  }

  private void visitTops(int node, int longerThan, Prefixes.Visitor visitor) {
    if (value(node) != NONE && length(node) > longerThan) {
      visitor.visit(keys[2 * node], keys[2 * node + 1], length(node), value(node));
      return;
    }
    for (int side = 0; side < 2; side++) {
      if (fields[4 * node + side] != NO_NODE) {
        visitTops(fields[4 * node + side], longerThan, visitor);
      }
    }
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return (long) keys.length * Long.BYTES + (long) fields.length * Integer.BYTES;
  }

  private int allocate(long high, long low, int length) {
    int node = firstFree;
    if (node != NO_NODE) {
      firstFree = fields[4 * node];
    } else {
      node = nodes++;
      if (2 * nodes > keys.length) {
        int room = nodes + nodes / 2;
        keys = Arrays.copyOf(keys, 2 * room);
        fields = Arrays.copyOf(fields, Math.multiplyExact(4, room));
      }
    }
    keys[2 * node] = high;
    keys[2 * node + 1] = low;
    fields[4 * node] = NO_NODE;
    fields[4 * node + 1] = NO_NODE;
    fields[4 * node + LENGTH] = length;
    fields[4 * node + VALUE] = NONE;
    return node;
  }

  /** Where a node keeps its child on the way to an address. */
  private int link(int node, long high, long low) {
    return 4 * node + Prefixes.bit(high, low, length(node));
  }

  private boolean holds(int node, long high, long low) {
    return sharedBits(node, high, low) >= length(node);
  }

  private int sharedBits(int node, long high, long low) {
    return Prefixes.sharedBits(keys[2 * node], keys[2 * node + 1], high, low);
  }

  private int length(int node) {
    return fields[4 * node + LENGTH];
  }

  private int value(int node) {
    return fields[4 * node + VALUE];
  }
}
