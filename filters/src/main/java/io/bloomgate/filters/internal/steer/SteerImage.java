package io.bloomgate.filters.internal.steer;

import static io.bloomgate.filters.internal.steer.ImageFormat.BANK;
import static io.bloomgate.filters.internal.steer.ImageFormat.CHECK;
import static io.bloomgate.filters.internal.steer.ImageFormat.MOST_TREES;
import static io.bloomgate.filters.internal.steer.ImageFormat.NODE;
import static io.bloomgate.filters.internal.steer.ImageFormat.index;
import static io.bloomgate.filters.internal.steer.ImageFormat.kind;

import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.steer.Checks.Window;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;

/** The memories of a forest, and the lookup that reads them. One thread writes; any may look up. */
final class SteerImage {
  /** Gate equivalents that turn four lengths into a mask, and apply it to a word. */
  private static final int WINDOW_GATES = 160;

  final ImageFormat format;
  final int positionBits;
  final int linkBits;
  private final long budget;
  private final int wordBits;
  private final WordMemory roots;

  /** By tree, then level. A memory is made before the link that leads into it is written. */
  private final WordMemory[][] nodes;

  private final WordMemory[] checks = new WordMemory[MOST_TREES];
  private final List<WordMemory> memories = new ArrayList<>();
  private volatile long[] always = new long[0];
  private volatile int alwaysCount;
  private long bits;
  private ObjIntConsumer<WordMemory> onWrite = (memory, address) -> {};

  SteerImage(ImageFormat format, long budget) {
    this.format = format;
    this.budget = budget;
    positionBits = format.positionBits();
    linkBits = format.linkBits();
    wordBits = format.wordBits();
    nodes = new WordMemory[MOST_TREES][format.levels()];
    roots = newMemory("roots", linkBits, 1);
    for (int tree = 0; tree < MOST_TREES; tree++) {
      roots.allocate();
    }
    bits = format.registerBits();
  }

  private WordMemory newMemory(String name, int width, int parts) {
    memories.add(new WordMemory(name, width, parts));
    return memories.getLast();
  }

  /**
   * Walks every tree. {@link Walks} does the same for a batch of keys.
   *
   * @param named gets the banks, or is null
   * @param counted gets what a chip would do, or is null
   * @param keyBits the bits of a key that are wired to the chip's multiplexers
   * @return twice the bits read, plus 1 if it named any bank
   */
  int lookup(long[] key, BankSet named, Operations counted, int keyBits) {
    int woken = alwaysCount;
    if (named != null) {
      named.reset(always, woken);
    }
    int bitsRead = 0;
    for (int tree = 0; tree < MOST_TREES; tree++) {
      int link = root(tree);
      for (int level = 0; kind(link) == NODE; level++) {
        WordMemory memory = nodesOf(tree, level);
        if (memory == null) {
          break;
        }
        long node = memory.get(index(link), 0);
        int bit = Bits.of(key, low(node, positionBits));
        link = low(node >>> (positionBits + bit * linkBits), linkBits);
        bitsRead += memory.width;
        if (counted != null) {
          countNodes(memory, counted, keyBits, 1);
        }
      }
      int bank = kind(link) == BANK ? index(link) : -1;
      WordMemory memory = checks[tree];
      if (kind(link) == CHECK && memory != null) {
        bank = check(memory, index(link), key);
        bitsRead += memory.width;
        if (counted != null) {
          countChecks(memory, counted, keyBits, 1);
        }
      }
      if (bank >= 0) {
        woken++;
        if (named != null) {
          named.add(bank);
        }
      }
    }
    return bitsRead << 1 | (woken > 0 ? 1 : 0);
  }

  int root(int tree) {
    return (int) roots.get(tree, 0);
  }

  /** Null where no node has been. */
  WordMemory nodesOf(int tree, int level) {
    return level < nodes[tree].length ? nodes[tree][level] : null;
  }

  /** Null if the tree has had no check. */
  WordMemory checksOf(int tree) {
    return checks[tree];
  }

  int alwaysCount() {
    return alwaysCount;
  }

  /** The check's bank if it passes the key, and else -1. */
  int check(WordMemory memory, int address, long[] key) {
    long rest = memory.get(address, 1);
    long window = key[low(rest >>> Checks.LENGTHS_BITS, wordBits)] & Checks.mask((int) rest);
    boolean passes = (Checks.bitsOf(window) & ~memory.get(address, 0)) == 0;
    return passes ? (int) (rest >>> (Checks.LENGTHS_BITS + wordBits)) : -1;
  }

  void countNodes(WordMemory memory, Operations counted, int keyBits, int times) {
    counted.read(memory.bits(), memory.width, times);
    counted.select(times, keyBits);
    counted.select(times * linkBits, 2);
  }

  static void countChecks(WordMemory memory, Operations counted, int keyBits, int times) {
    counted.read(memory.bits(), memory.width, times);
    counted.select(times * Long.SIZE, Math.ceilDiv(keyBits, Long.SIZE));
    counted.add(Operation.GATE, (long) times * WINDOW_GATES);
    counted.add(Operation.HASH, times);
    counted.add(Operation.H3_TERM, (long) times * Long.SIZE * 2 * Checks.INDEX_BITS);
    counted.select(times * 2, Checks.BITMAP_BITS);
  }

  static int low(long word, int bits) {
    return (int) word & ((1 << bits) - 1);
  }

  /** From here on, tells of each word just after it is written. */
  void onWrite(ObjIntConsumer<WordMemory> listener) {
    onWrite = listener;
  }

  /** Whether the depth, the level's memory and the budget allow another node. */
  boolean hasRoomForNode(int tree, int level) {
    if (level == format.levels()) {
      return false;
    }
    if (nodes[tree][level] == null) {
      nodes[tree][level] = newMemory("tree" + tree + ".level" + level, format.nodeBits(), 1);
    }
    return hasRoom(nodes[tree][level], budget);
  }

  /** An address for a node, or -1 if there is no room. */
  int allocateNode(int tree, int level) {
    return hasRoomForNode(tree, level) ? allocate(nodes[tree][level]) : -1;
  }

  /** An address for a check, or -1. Checks leave the budget's end to nodes, which matter more. */
  int allocateCheck(int tree) {
    if (checks[tree] == null) {
      checks[tree] = newMemory("tree" + tree + ".checks", format.checkBits(), 2);
    }
    return hasRoom(checks[tree], budget - budget / 8) ? allocate(checks[tree]) : -1;
  }

  private boolean hasRoom(WordMemory memory, long mostBits) {
    return memory.hasFreedWord()
        || (memory.depth() < format.mostWords() && bits + memory.width <= mostBits);
  }

  private int allocate(WordMemory memory) {
    bits += memory.hasFreedWord() ? 0 : memory.width;
    return memory.allocate();
  }

  void freeNode(int tree, int level, int address) {
    nodes[tree][level].free(address);
  }

  void freeCheck(int tree, int address) {
    checks[tree].free(address);
  }

  void writeRoot(int tree, int link) {
    write(roots, tree, link);
  }

  void writeNode(int tree, int level, int address, int position, int zero, int one) {
    long links = zero | (long) one << linkBits;
    write(nodes[tree][level], address, position | links << positionBits);
  }

  /** Writes a check to which nothing links yet. */
  void writeCheck(int tree, int address, int bank, Window window, long bitmap) {
    long place = window.word() | (long) bank << wordBits;
    checks[tree].set(address, 1, window.lengths() | place << Checks.LENGTHS_BITS);
    writeBitmap(tree, address, bitmap);
  }

  void writeBitmap(int tree, int address, long bitmap) {
    write(checks[tree], address, bitmap);
  }

  private void write(WordMemory memory, int address, long value) {
    memory.set(address, 0, value);
    onWrite.accept(memory, address);
  }

  boolean isAlwaysSearched(int bank) {
    return bank >>> 6 < always.length && (always[bank >>> 6] >>> bank & 1) != 0;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  void flipAlwaysSearched(int bank) {
    alwaysCount += isAlwaysSearched(bank) ? -1 : 1;
    long[] changed = Arrays.copyOf(always, Math.ceilDiv(format.banks(), Long.SIZE));
    changed[bank >>> 6] ^= 1L << bank;
    always = changed;
  }

  /** A bit for each bank that every lookup searches. */
  long[] alwaysSearched() {
    return Arrays.copyOf(always, Math.ceilDiv(format.banks(), Long.SIZE));
  }

  /** The roots, the nodes and the checks. */
  List<WordMemory> memories() {
    return memories.stream().filter(memory -> memory.depth() > 0).toList();
  }

  long bits() {
    return bits;
  }
}
