package io.bloomgate.filters.internal.gate.image;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.List;

/**
 * Probes {@link Ribbon} blocks that lie end to end, each as tall as its keys need, so that crowding
 * costs words read but no false positives. An anchor's hash chooses the block. Immutable.
 *
 * @param directory the rows before each block, and then all of them; read from the chip
 * @param columns the columns that every row has
 * @param longerRows how many of the first rows have one column more
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
public record RibbonImage(
    Program program, int[] directory, int columns, int longerRows, long[] memory)
    implements GateImage {
  /** A lookup that has read so many words gives up, and passes the key. */
  static final int MOST_WORDS_READ = 24;

  /** So many columns are tested with no branch; they stop 7 of 8 probes. */
  public static final int FIRST_COLUMNS = 3;

  /** A block this long may take a lookup past the most words that it reads. */
  public static final int CROWDED_BITS = MOST_WORDS_READ / 2 * Probe.WORD_BITS;

  /** The bits of a directory's entry, which can count the rows of this much memory. */
  static int entryBits(long budget) {
    return Long.SIZE - Long.numberOfLeadingZeros(budget);
  }

  /** The bits that are left for the blocks, beside a plan and the directory. */
  public static long bitsForBlocks(long budget, int planBits, int blocks) {
    return budget - planBits - (long) blocks * entryBits(budget / 3);
  }

  int blocks() {
    return directory.length - 1;
  }

  /** Where a block begins in the memory. */
  public int start(int block) {
    return columns * directory[block] + Math.min(directory[block], longerRows);
  }

  @Override
  public int probe(long[] key) {
    long[] steps = program.steps;
    int traits = Traits.of(program.traitTests, key);
    int entryBits = entryBits(directory[blocks()]);
    int directoryWords = 0;
    int words = 0;
    int reach = 0;
    for (int at = 0; at < program.end && reach >= 0; ) {
      int next = at + (Program.count(steps[at]) + 1) * Program.STEP;
      if (Program.applies(steps[at], traits)) {
        long anchorHash = Program.anchorHash(steps, at, key, program.seed);
        int block = Hashing.reduce(anchorHash, blocks());
        directoryWords |= wordsOf(Math.max(0, block - 1) * entryBits, (block + 1) * entryBits);
        reach = searchBlock(block, at + Program.STEP, next, key, traits, anchorHash);
        words +=
            Integer.bitCount(wordsOf(start(block), start(block) + (reach < 0 ? ~reach : reach)));
        reach = words + Integer.bitCount(directoryWords) > MOST_WORDS_READ ? -1 : reach;
      }
      at = next;
    }
    int allWords = Math.ceilDiv(start(blocks()), Probe.WORD_BITS);
    int read = Math.min(words, allWords) + Integer.bitCount(directoryWords);
    return Probe.of(reach < 0, Math.min(read, MOST_WORDS_READ));
  }

  /** A bit for each word that some bits lie in, counted round in 32. */
  private static int wordsOf(int from, int to) {
    int first = from / Probe.WORD_BITS;
    int count = from == to ? 0 : Math.min(Integer.SIZE - 1, (to - 1) / Probe.WORD_BITS + 1 - first);
    return Integer.rotateLeft((1 << count) - 1, first);
  }

  /** How many of the block's bits were read; inverted if some class passes the key. */
  private int searchBlock(int block, int first, int end, long[] key, int traits, long anchorHash) {
    long[] steps = program.steps;
    int rows = directory[block + 1] - directory[block];
    int start = start(block);
    int length = start(block + 1) - start;
    if (length < FIRST_COLUMNS * rows || rows == 0) {
      return rows == 0 ? 0 : ~0;
    }
    int reach = FIRST_COLUMNS * rows;
    for (int at = first; at < end; at += Program.STEP) {
      int kept = Ribbon.key(Program.hash(steps, at, key, anchorHash), Program.count(steps[at]));
      long equation = Ribbon.equation(kept, 0, rows);
      long band = Ribbon.band(equation, rows);
      int window = start + Ribbon.firstRow(equation, rows);
      int found = parity(window, band) | parity(window + rows, band) << 1;
      found |= parity(window + 2 * rows, band) << 2;
      if (found == (Ribbon.parities(equation) & (1 << FIRST_COLUMNS) - 1)
          && Program.applies(steps[at], traits)) {
        int failedAt = firstFailure(kept, rows, start, length);
        if (failedAt < 0) {
          return ~length;
        }
        reach = Math.max(reach, failedAt);
      }
    }
    return reach;
  }

  /** How many of the block's bits it takes to stop a key, or -1 if all of them pass it. */
  private int firstFailure(int kept, int rows, int start, int length) {
    int width = Math.min(Long.SIZE, rows);
    for (int number = 0; number < Ribbon.equations(kept); number++) {
      long equation = Ribbon.equation(kept, number, rows);
      long band = Ribbon.band(equation, rows);
      int parities = Ribbon.parities(equation);
      for (int at = Ribbon.firstRow(equation, rows); at + width <= length; at += rows) {
        if (parity(start + at, band) != (parities & 1)) {
          return number == 0 ? at + width : length;
        }
        parities >>>= 1;
      }
    }
    return -1;
  }

  private int parity(int at, long band) {
    return Long.bitCount(Ribbon.read(memory, at) & band) & 1;
  }

  @Override
  public List<long[]> memoryArrays() {
    return List.of(memory);
  }

  @Override
  public long digest() {
    long hash = Hashing.combine(program.digest() + columns, longerRows);
    for (int rows : directory) {
      hash = Hashing.combine(hash, rows);
    }
    return Hashing.hash(hash, memory);
  }
}
