package io.bloomgate.filters.internal.trie;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * All of a trie that a lookup reads, in one array: the root's entries, then the nodes.
 *
 * <p>An entry is a value plus one, or the negated position of a node. A node stands for 64 entries:
 * two cells hold a bitmap of the slots where a new run of equal entries starts, and a cell for each
 * run follows. So a slot's entry is found by counting bits, mostly in the bitmap's cache line.
 *
 * @param array the cells
 * @param rootBits the leading bits of an address that index the root
 */
@SuppressWarnings("ArrayRecordComponent") // A record, so that the compiler trusts its fields.
record Cells(int[] array, int rootBits) {
  static final int STRIDE = 6;
  static final int SLOTS = 1 << STRIDE;
  static final int HEADER = 2;

  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(int[].class);

  int get(int position) {
    return (int) CELLS.getAcquire(array, position);
  }

  /** Changes an entry under the readers. A node that it points to must be complete. */
  void set(int position, int entry) {
    CELLS.setRelease(array, position, entry);
  }

  long runStarts(int node) {
    return (long) array[node] << 32 | Integer.toUnsignedLong(array[node + 1]);
  }

  /** The position of the entry for one of a node's slots. */
  int position(int node, int slot) {
    return node + HEADER - 1 + Long.bitCount(runStarts(node) << (63 - slot));
  }

  /** The cells that a node takes. */
  int size(int node) {
    return HEADER + Long.bitCount(runStarts(node));
  }
}
