package io.bloomgate.filters.internal.trie;

import static io.bloomgate.filters.internal.trie.Cells.HEADER;
import static io.bloomgate.filters.internal.trie.Cells.SLOTS;
import static io.bloomgate.filters.internal.trie.Cells.STRIDE;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.PrefixTree;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;
import java.util.Arrays;

/**
 * A multibit trie in the manner of Asai and Ohara's Poptrie: a directly indexed root, 64-way nodes
 * compressed by population count, and values pushed down to the leaves. Unlike Poptrie's, a node's
 * leaves and links lie right behind its one bitmap (see {@link Cells}), so a change rewrites one
 * node and one link.
 *
 * <p>Every change paints a value over the part of a prefix that no longer prefix covers. A node
 * whose runs stay the same is changed in place; any other is written anew and then linked. Old
 * nodes are never reused, only left behind when the live ones are copied to a new array. So a
 * reader always gets a value that was right at some moment of its lookup.
 */
public final class PopcountTrie extends AbstractPrefixTable implements RouteTable {
  private static final int CELLS_PER_WORD = Probe.WORD_BITS / Integer.SIZE;

  private final PrefixTree routes = new PrefixTree();
  private final Holes holes = new Holes();

  /** For each depth, the slots of the node being rewritten there. */
  private final int[][] unpacked = new int[128 / STRIDE + 1][];

  private volatile Cells cells;
  private int used;
  private int liveAtLastCopy;

  public PopcountTrie(LookupSettings settings) {
    super(settings);
    int rootBits = rootBitsFor(settings.expectedSize());
    used = 1 << rootBits;
    liveAtLastCopy = used;
    cells = new Cells(new int[used], rootBits);
  }

  /** The root takes 256 bytes, 16 KiB or 1 MiB. Nodes start at multiples of the stride. */
  private static int rootBitsFor(int prefixes) {
    return prefixes < 1 << 9 ? STRIDE : prefixes < 1 << 15 ? 2 * STRIDE : 3 * STRIDE;
  }

  @Override
  public int lookup(long high, long low) {
    Cells current = cells;
    int rootBits = current.rootBits();
    int entry = current.get((int) (high >>> -rootBits));
    long rest = high << rootBits | low >>> -rootBits;
    long tail = low << rootBits;
    while (entry < 0) {
      entry = current.get(current.position(-entry, (int) (rest >>> -STRIDE)));
      rest = rest << STRIDE | tail >>> -STRIDE;
      tail <<= STRIDE;
    }
    return entry - 1;
  }

  @Override
  public long search(long high, long low) {
    Cells current = cells;
    int offset = current.rootBits();
    int entry = current.get((int) (high >>> -offset));
    long cost = Cost.ON_CHIP;
    for (; entry < 0; offset += STRIDE) {
      int position = current.position(-entry, Prefixes.bits(high, low, offset, STRIDE));
      cost +=
          position / CELLS_PER_WORD == -entry / CELLS_PER_WORD ? Cost.OFF_CHIP : 2 * Cost.OFF_CHIP;
      entry = current.get(position);
    }
    return cost + entry;
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int old = routes.put(high, low, length, value);
    if (old != value) {
      paint(high, low, length, value + 1);
    }
    return old;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    int old = routes.remove(high, low, length);
    if (old != NONE) {
      paint(high, low, length, routes.covering(high, low, length) + 1);
    }
    return old;
  }

  private void paint(long high, long low, int length, int leaf) {
    if (used > 2L * liveAtLastCopy + 4 * SLOTS || rootBitsFor(size()) > cells.rootBits()) {
      copyLiveNodes(Math.max(cells.rootBits(), rootBitsFor(size())), used);
    }
    holes.clear();
    routes.forEachChild(high, low, length, holes);
    int rootBits = cells.rootBits();
    int slot = Prefixes.bits(high, low, 0, rootBits);
    if (length > rootBits) {
      int entry = descend(cells.get(slot), rootBits, high, low, length, leaf);
      cells.set(slot, entry);
    } else {
      paintSlots(null, slot, 1 << (rootBits - length), 0, rootBits, holes.end(), leaf);
    }
  }

  /** Paints a prefix that is longer than the offset, and returns what takes the entry's place. */
  private int descend(int entry, int offset, long high, long low, int length, int leaf) {
    int slot = Prefixes.bits(high, low, offset, STRIDE);
    if (length <= offset + STRIDE) {
      int[] slots = unpack(entry, offset);
      paintSlots(slots, slot, 1 << (offset + STRIDE - length), offset, STRIDE, holes.end(), leaf);
      return pack(entry, slots);
    }
    int child = entry < 0 ? cells.get(cells.position(-entry, slot)) : entry;
    int painted = descend(child, offset + STRIDE, high, low, length, leaf);
    if (painted == child) {
      return entry;
    }
    int[] slots = unpack(entry, offset);
    slots[slot] = painted;
    return pack(entry, slots);
  }

  /** Paints slots of an unpacked node, or of the root for null, around the holes up to a limit. */
  private void paintSlots(
      int[] slots, int first, int count, int offset, int stride, int limit, int leaf) {
    int next = offset + stride;
    int slot = first;
    while (slot < first + count) {
      int holesEnd = holes.endOfSlot(limit, offset, stride, slot);
      int entry = leaf;
      if (holesEnd > holes.first()) {
        if (holes.firstLength() <= next) {
          slot += 1 << (next - holes.firstLength());
          holes.dropFirst();
          continue;
        }
        int child = slots == null ? cells.get(slot) : slots[slot];
        int[] childSlots = unpack(child, next);
        paintSlots(childSlots, 0, SLOTS, next, STRIDE, holesEnd, leaf);
        entry = pack(child, childSlots);
      }
      if (slots == null) {
        cells.set(slot, entry);
      } else {
        slots[slot] = entry;
      }
      slot++;
    }
  }

  /** The 64 slots of a node, or of a leaf seen as a node. */
  private int[] unpack(int entry, int offset) {
    if (unpacked[offset / STRIDE] == null) {
      unpacked[offset / STRIDE] = new int[SLOTS];
    }
    int[] slots = unpacked[offset / STRIDE];
    if (entry >= 0) {
      Arrays.fill(slots, entry);
      return slots;
    }
    int[] array = cells.array();
    long runStarts = cells.runStarts(-entry);
    int position = -entry + HEADER - 1;
    for (int slot = 0; slot < SLOTS; slot++) {
      position += (int) (runStarts >>> slot) & 1;
      slots[slot] = array[position];
    }
    return slots;
  }

  /** Stores slots that were unpacked from an entry, and returns what takes the entry's place. */
  private int pack(int entry, int[] slots) {
    long runStarts = 1;
    for (int slot = 1; slot < SLOTS; slot++) {
      runStarts |= (slots[slot] != slots[slot - 1] ? 1L : 0L) << slot;
    }
    if (runStarts == 1) {
      return slots[0];
    }
    int node = entry < 0 && cells.runStarts(-entry) == runStarts ? -entry : allocate(runStarts);
    Cells current = cells;
    int position = node + HEADER;
    for (long rest = runStarts; rest != 0; rest &= rest - 1) {
      current.set(position++, slots[Long.numberOfTrailingZeros(rest)]);
    }
    return -node;
  }

  private int allocate(long runStarts) {
    int node = used;
    used += HEADER + Long.bitCount(runStarts);
    if (used > cells.array().length) {
      cells = new Cells(Arrays.copyOf(cells.array(), Prefixes.withRoom(used)), cells.rootBits());
    }
    cells.array()[node] = (int) (runStarts >>> 32);
    cells.array()[node + 1] = (int) runStarts;
    return node;
  }

  /** Moves to a new array, with a root at least as wide and this much room behind it. */
  private void copyLiveNodes(int rootBits, int room) {
    Cells old = cells;
    int[] array = new int[(1 << rootBits) + room];
    used = 1 << rootBits;
    for (int slot = 0; slot < 1 << rootBits; slot++) {
      int entry = old.get(slot >>> (rootBits - old.rootBits()));
      for (int rest = rootBits - old.rootBits(); rest > 0 && entry < 0; rest -= STRIDE) {
        entry = old.get(old.position(-entry, slot >>> (rest - STRIDE) & (SLOTS - 1)));
      }
      array[slot] = copy(old, entry, array);
    }
    liveAtLastCopy = used;
    cells = new Cells(array, rootBits);
  }

  private int copy(Cells old, int entry, int[] array) {
    if (entry >= 0) {
      return entry;
    }
    int node = used;
    int size = old.size(-entry);
    used += size;
    System.arraycopy(old.array(), -entry, array, node, size);
    for (int position = node + HEADER; position < node + size; position++) {
      array[position] = copy(old, array[position], array);
    }
    return -node;
  }

  @Override
  public void compact() {
    copyLiveNodes(cells.rootBits(), used);
    cells = new Cells(Arrays.copyOf(cells.array(), used), cells.rootBits());
  }

  @Override
  public Footprint footprint() {
    long root = 1L << cells.rootBits();
    return new Footprint(
        root * Integer.SIZE, (cells.array().length - root) * Integer.SIZE, routes.bytes());
  }
}
