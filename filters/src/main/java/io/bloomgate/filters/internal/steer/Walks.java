package io.bloomgate.filters.internal.steer;

import static io.bloomgate.filters.internal.steer.ImageFormat.BANK;
import static io.bloomgate.filters.internal.steer.ImageFormat.CHECK;
import static io.bloomgate.filters.internal.steer.ImageFormat.MOST_LEVELS;
import static io.bloomgate.filters.internal.steer.ImageFormat.MOST_TREES;
import static io.bloomgate.filters.internal.steer.ImageFormat.NODE;
import static io.bloomgate.filters.internal.steer.ImageFormat.index;
import static io.bloomgate.filters.internal.steer.ImageFormat.kind;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import java.lang.invoke.VarHandle;

/**
 * Walks a forest for many keys at once, and finds for each what {@link SteerImage#lookup} does.
 *
 * <p>One key's walk waits for each node before it can fetch the next. Here all keys take one level
 * together, so their waits overlap, no branch depends on a key, and a level's reads are counted in
 * one sum. A thread keeps one instance, which allocates nothing.
 */
public final class Walks {
  /** The most keys in a batch. */
  public static final int MOST_KEYS = 64;

  /** Marks a sum of reads as one of checks, and not of nodes. */
  private static final int OF_CHECKS = 1 << 16;

  // For each key.
  private final int[] links = new int[MOST_KEYS];
  private final int[] bitsRead = new int[MOST_KEYS];
  private final int[] pickedCounts = new int[MOST_KEYS];
  private final int[] picked = new int[MOST_KEYS * MOST_TREES];

  /** The keys that have not reached a leaf of the present tree. */
  private final int[] walking = new int[MOST_KEYS];

  // What was read. It is counted later, as a batch that overlaps a change is thrown away.
  private final WordMemory[] memories = new WordMemory[MOST_TREES * (MOST_LEVELS + 1)];
  private final int[] reads = new int[memories.length];
  private int sums;
  private SteerImage image;
  private int keyBits;

  /** The banks that every key wakes. */
  private int common;

  /** Has each of so many keys wake so many banks, with nothing read. */
  public void nameAll(int count, int banks) {
    sums = 0;
    common = banks;
    for (int key = 0; key < count; key++) {
      bitsRead[key] = 0;
      pickedCounts[key] = 0;
    }
  }

  void walk(SteerImage forest, long[][] keys, int count, int wiredBits) {
    nameAll(count, forest.alwaysCount());
    image = forest;
    keyBits = wiredBits;
    for (int tree = 0; tree < MOST_TREES; tree++) {
      int root = forest.root(tree);
      if (root != ImageFormat.NOTHING) {
        descend(tree, root, keys, count);
        visitLeaves(tree, keys, count);
      }
    }
  }

  private void descend(int tree, int root, long[][] keys, int count) {
    for (int key = 0; key < count; key++) {
      links[key] = root;
      walking[key] = key;
    }
    int left = kind(root) == NODE ? count : 0;
    for (int level = 0; left > 0; level++) {
      WordMemory memory = image.nodesOf(tree, level);
      if (memory == null) {
        return;
      }
      note(memory, left);
      left = step(memory, keys, left);
      // A link is read before the memory that it leads into, which may have grown for it.
      VarHandle.acquireFence();
    }
  }

  /** Takes each walking key one level down, and returns how many have met another node. */
  private int step(WordMemory memory, long[][] keys, int count) {
    long[] nodes = memory.cells();
    int width = memory.width;
    int positionBits = image.positionBits;
    int linkBits = image.linkBits;
    int left = 0;
    for (int i = 0; i < count; i++) {
      int key = walking[i];
      int address = index(links[key]);
      long node = address < nodes.length ? nodes[address] : 0;
      int position = SteerImage.low(node, positionBits);
      int ones = (int) (keys[key][Bits.word(position)] << position >> 63);
      int link = SteerImage.low(node >>> (positionBits + (ones & linkBits)), linkBits);
      links[key] = link;
      bitsRead[key] += width;
      walking[left] = key;
      // Of the four kinds, only a node has both bits set.
      left += link & link >>> 1 & 1;
    }
    return left;
  }

  private void visitLeaves(int tree, long[][] keys, int count) {
    WordMemory checks = image.checksOf(tree);
    int checked = 0;
    for (int key = 0; key < count; key++) {
      int link = links[key];
      int bank = kind(link) == BANK ? index(link) : -1;
      if (kind(link) == CHECK && checks != null) {
        bank = image.check(checks, index(link), keys[key]);
        bitsRead[key] += checks.width;
        checked++;
      }
      if (bank >= 0) {
        pick(key, bank);
      }
    }
    if (checked > 0) {
      note(checks, OF_CHECKS | checked);
    }
  }

  private void pick(int key, int bank) {
    int end = key * MOST_TREES + pickedCounts[key];
    boolean known = common > 0 && image.isAlwaysSearched(bank);
    for (int at = key * MOST_TREES; at < end; at++) {
      known |= picked[at] == bank;
    }
    picked[end] = bank;
    pickedCounts[key] += known ? 0 : 1;
  }

  private void note(WordMemory memory, int count) {
    memories[sums] = memory;
    reads[sums++] = count;
  }

  /** How many banks a key of the last batch wakes. */
  public int banks(int key) {
    return common + pickedCounts[key];
  }

  /** The {@link Probe} of a key of the last batch. */
  public int probe(int key) {
    return Probe.of(banks(key) > 0, Math.ceilDiv(bitsRead[key], Probe.WORD_BITS));
  }

  /** Adds what a chip would have done for the last batch, before the banks. */
  public void count(Operations counted) {
    for (int i = 0; i < sums; i++) {
      if (reads[i] < OF_CHECKS) {
        image.countNodes(memories[i], counted, keyBits, reads[i]);
      } else {
        SteerImage.countChecks(memories[i], counted, keyBits, reads[i] - OF_CHECKS);
      }
    }
  }
}
