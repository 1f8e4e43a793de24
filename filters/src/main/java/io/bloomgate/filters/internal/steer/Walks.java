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
 *
 * <p>A set of keys is the bits of one word. Appending to a list would make a store's address depend
 * on a node, and the next key's loads would wait for that address.
 */
public final class Walks {
  /** The most keys in a batch. */
  public static final int MOST_KEYS = Long.SIZE;

  /** Marks a sum of reads as one of checks, and not of nodes. */
  private static final int OF_CHECKS = 1 << 16;

  // For each key.
  private final int[] bitsRead = new int[MOST_KEYS];
  private final int[] pickedCounts = new int[MOST_KEYS];
  private final int[] picked = new int[MOST_KEYS * MOST_TREES];

  /** A bit for each picked bank, by its low bits, which tells most new banks without a search. */
  private final long[] pickedBits = new long[MOST_KEYS];

  /** The bits read in the present tree, above the last link that the key met in it. */
  private final long[] reached = new long[MOST_KEYS];

  /** The address of the check that it reached, and then its bank. */
  private final int[] targets = new int[MOST_KEYS];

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
      pickedBits[key] = 0;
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
    long walking = 0;
    for (int key = 0; key < count; key++) {
      reached[key] = root;
      walking |= oneIf(NODE, root) << key;
    }
    long bits = 0;
    for (int level = 0; walking != 0; level++) {
      WordMemory memory = image.nodesOf(tree, level);
      if (memory == null) {
        return;
      }
      note(memory, Long.bitCount(walking));
      bits += memory.width;
      walking = step(memory.cells(), keys, walking, bits << Integer.SIZE);
      // A link is read before the memory that it leads into, which may have grown for it.
      VarHandle.acquireFence();
    }
  }

  /** Takes some keys one level down, and returns those that have met another node. */
  private long step(long[] nodes, long[][] keys, long walking, long bitsSoFar) {
    int positionBits = image.positionBits;
    int linkBits = image.linkBits;
    long atNodes = 0;
    for (long left = walking; left != 0; left &= left - 1) {
      int key = Long.numberOfTrailingZeros(left);
      int address = index((int) reached[key]);
      long node = address < nodes.length ? nodes[address] : 0;
      int position = SteerImage.low(node, positionBits);
      int ones = (int) (keys[key][Bits.word(position)] << position >> 63);
      int link = SteerImage.low(node >>> (positionBits + (ones & linkBits)), linkBits);
      reached[key] = bitsSoFar | link;
      atNodes |= oneIf(NODE, link) << key;
    }
    return atNodes;
  }

  private void visitLeaves(int tree, long[][] keys, int count) {
    long atChecks = 0;
    long atBanks = 0;
    for (int key = 0; key < count; key++) {
      int link = (int) reached[key];
      bitsRead[key] += (int) (reached[key] >>> Integer.SIZE);
      targets[key] = index(link);
      atChecks |= oneIf(CHECK, link) << key;
      atBanks |= oneIf(BANK, link) << key;
    }
    WordMemory checks = image.checksOf(tree);
    if (atChecks != 0 && checks != null) {
      note(checks, OF_CHECKS | Long.bitCount(atChecks));
      for (long left = atChecks; left != 0; left &= left - 1) {
        int key = Long.numberOfTrailingZeros(left);
        int bank = image.check(checks, targets[key], keys[key]);
        targets[key] = bank;
        bitsRead[key] += checks.width;
        atBanks |= (long) (~bank >>> 31) << key;
      }
    }
    for (long left = atBanks; left != 0; left &= left - 1) {
      int key = Long.numberOfTrailingZeros(left);
      pick(key, targets[key]);
    }
  }

  /** 1 if a link is of this kind and else 0, with no branch. */
  private static long oneIf(int kind, int link) {
    return (1L << kind) >>> kind(link) & 1;
  }

  private void pick(int key, int bank) {
    int end = key * MOST_TREES + pickedCounts[key];
    boolean known = common > 0 && image.isAlwaysSearched(bank);
    if ((pickedBits[key] >>> bank & 1) != 0) {
      for (int at = key * MOST_TREES; at < end; at++) {
        known |= picked[at] == bank;
      }
    }
    picked[end] = bank;
    pickedBits[key] |= 1L << bank;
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
