package io.bloomgate.filters.internal.steer;

import static io.bloomgate.filters.internal.steer.ImageFormat.BANK;
import static io.bloomgate.filters.internal.steer.ImageFormat.CHECK;
import static io.bloomgate.filters.internal.steer.ImageFormat.MOST_TREES;
import static io.bloomgate.filters.internal.steer.ImageFormat.NODE;
import static io.bloomgate.filters.internal.steer.ImageFormat.index;
import static io.bloomgate.filters.internal.steer.ImageFormat.kind;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * Walks a forest for many keys at once, and finds for each what {@link SteerImage#lookup} does.
 *
 * <p>One key's walk waits for each node before it can fetch the next. Here all keys take one level
 * together, so their waits overlap, and no branch depends on a key. A thread keeps one instance,
 * which allocates nothing.
 *
 * <p>What a walk cost is one number, its <i>route</i>. While the filter stays as it is, a caller
 * may keep a key's route, and have it counted again with no walk.
 */
public final class Walks {
  /** The most keys in a batch. */
  public static final int MOST_KEYS = 64;

  // From its lowest bit, a route has each tree's path, the banks picked, and the words read.
  // A path is the number of nodes read, and a flag for a check.
  private static final int PATH_BITS = 6;
  private static final int PATHS = 1 << PATH_BITS;
  private static final int CHECKED = PATHS / 2;
  private static final int PICKED_AT = MOST_TREES * PATH_BITS;
  private static final int PICKED_BITS = 4;
  private static final int WORDS_AT = PICKED_AT + PICKED_BITS;

  // For each key.
  private final long[] routes = new long[MOST_KEYS];
  private final int[] links = new int[MOST_KEYS];
  private final int[] picked = new int[MOST_KEYS * MOST_TREES];

  /** The keys that have not reached a leaf of the present tree. */
  private final int[] walking = new int[MOST_KEYS];

  /** For each tree, how many keys took each path. It is all 0 between counts. */
  private final int[] takers = new int[MOST_TREES * PATHS];

  /** Null if the last batch read nothing. */
  private SteerImage image;

  private int keyBits;

  /** The banks that every key wakes. */
  private int common;

  /** Has each of so many keys wake so many banks, with nothing read. */
  public void nameAll(int count, int banks) {
    image = null;
    common = banks;
    Arrays.fill(routes, 0, count, 0);
  }

  void walk(SteerImage forest, long[][] keys, int count, int wiredBits) {
    nameAll(count, forest.alwaysCount());
    image = forest;
    keyBits = wiredBits;
    for (int tree = 0; tree < MOST_TREES && count > 0; tree++) {
      int root = forest.root(tree);
      if (root != ImageFormat.NOTHING) {
        descend(tree, root, keys, count);
        visitLeaves(tree, keys, count);
      }
    }
    int nodeBits = forest.format.nodeBits();
    int checkBits = forest.format.checkBits();
    for (int key = 0; key < count; key++) {
      int bitsRead = 0;
      for (long paths = pathsOf(routes[key]); paths != 0; paths >>>= PATH_BITS) {
        int path = (int) paths & (PATHS - 1);
        bitsRead += path % CHECKED * nodeBits + path / CHECKED * checkBits;
      }
      routes[key] |= (long) Math.ceilDiv(bitsRead, Probe.WORD_BITS) << WORDS_AT;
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
      left = step(memory.cells(), 1L << (tree * PATH_BITS), keys, left);
      // A link is read before the memory that it leads into, which may have grown for it.
      VarHandle.acquireFence();
    }
  }

  /** Takes each walking key one level down, and returns how many have met another node. */
  private int step(long[] nodes, long oneNode, long[][] keys, int count) {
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
      routes[key] += oneNode;
      walking[left] = key;
      // Of the four kinds, only a node has both bits set.
      left += link & link >>> 1 & 1;
    }
    return left;
  }

  private void visitLeaves(int tree, long[][] keys, int count) {
    WordMemory checks = image.checksOf(tree);
    for (int key = 0; key < count; key++) {
      int link = links[key];
      int bank = kind(link) == BANK ? index(link) : -1;
      if (kind(link) == CHECK && checks != null) {
        bank = image.check(checks, index(link), keys[key]);
        routes[key] |= (long) CHECKED << (tree * PATH_BITS);
      }
      if (bank >= 0) {
        pick(key, bank);
      }
    }
  }

  private void pick(int key, int bank) {
    int end = key * MOST_TREES + pickedBy(routes[key]);
    boolean known = common > 0 && image.isAlwaysSearched(bank);
    for (int at = key * MOST_TREES; at < end; at++) {
      known |= picked[at] == bank;
    }
    picked[end] = bank;
    routes[key] += known ? 0 : 1L << PICKED_AT;
  }

  private static long pathsOf(long route) {
    return route & ((1L << PICKED_AT) - 1);
  }

  private static int pickedBy(long route) {
    return SteerImage.low(route >>> PICKED_AT, PICKED_BITS);
  }

  /** False if the last batch was given every bank, with nothing read. */
  public boolean walked() {
    return image != null;
  }

  /** The route of a key of the last batch. */
  public long route(int key) {
    return routes[key];
  }

  /** How many banks a key wakes. */
  public int banks(long route) {
    return image == null ? common : common + pickedBy(route);
  }

  /** A key's {@link Probe}. */
  public int probe(long route) {
    return Probe.of(banks(route) > 0, image == null ? 0 : (int) (route >>> WORDS_AT));
  }

  /** Adds what a chip would do for these routes, before the banks, in the last batch's forest. */
  public void count(long[] taken, int count, Operations counted) {
    if (image == null) {
      return;
    }
    // A tree's bits of this are at least its longest path.
    long bounds = 0;
    for (int key = 0; key < count; key++) {
      bounds |= pathsOf(taken[key]);
    }
    for (int tree = 0; bounds != 0; tree++, bounds >>>= PATH_BITS) {
      for (int key = 0; key < count; key++) {
        takers[tree * PATHS + SteerImage.low(taken[key] >>> (tree * PATH_BITS), PATH_BITS)]++;
      }
      countTree(tree, (int) bounds & (CHECKED - 1), counted);
    }
  }

  /** A route that was kept while its forest was being replaced may name memories that have gone. */
  private void countTree(int tree, int mostNodes, Operations counted) {
    int reaching = 0;
    int checked = 0;
    for (int nodes = mostNodes; nodes >= 0; nodes--) {
      int path = tree * PATHS + nodes;
      checked += takers[path + CHECKED];
      reaching += takers[path] + takers[path + CHECKED];
      takers[path] = 0;
      takers[path + CHECKED] = 0;
      WordMemory memory = nodes == 0 || reaching == 0 ? null : image.nodesOf(tree, nodes - 1);
      if (memory != null) {
        image.countNodes(memory, counted, keyBits, reaching);
      }
    }
    if (checked > 0 && image.checksOf(tree) != null) {
      SteerImage.countChecks(image.checksOf(tree), counted, keyBits, checked);
    }
  }
}
