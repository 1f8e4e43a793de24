package io.bloomgate.filters.internal.gate.image;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.Arrays;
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
  /** So many columns are tested with no branch; they stop 7 of 8 probes. */
  public static final int FIRST_COLUMNS = 3;

  /** A block this long takes too many words to read. */
  public static final int CROWDED_BITS = 12 * Probe.WORD_BITS;

  /** A register has the columns, and the width of the directory, in so many bits each. */
  private static final int COUNT_BITS = 5;

  /** Two draw the band, and one its place and its parities. */
  private static final int MULTIPLIES_PER_EQUATION = 3;

  /** The bits that are left for blocks of so many rows in all, beside a plan and the directory. */
  public static long bitsForBlocks(long budget, int planBits, int blocks, long rows) {
    return budget - planBits - (blocks + 1L) * BitWriter.widthOf(rows) - 2 * COUNT_BITS;
  }

  int blocks() {
    return directory.length - 1;
  }

  /** Where a block begins in the memory. */
  public int start(int block) {
    return columns * directory[block] + Math.min(directory[block], longerRows);
  }

  @Override
  public int probe(long[] key, Operations counted) {
    long[] steps = program.steps;
    int traits = Traits.of(program.traitTests, key);
    int entryBits = BitWriter.widthOf(directory[blocks()]);
    int directoryWords = 0;
    int words = 0;
    int reach = 0;
    for (int at = 0; at < program.end && reach >= 0; ) {
      if (Program.applies(steps[at], traits)) {
        long anchorHash = Program.anchorHash(steps, at, key, program.seed);
        int block = Hashing.reduce(anchorHash, blocks());
        directoryWords |= 1 << (block * entryBits / Probe.WORD_BITS);
        reach = searchBlock(block, at, key, traits, anchorHash, counted);
        words += wordsOf(start(block), reach < 0 ? ~reach : reach);
        if (counted != null) {
          program.countGroup(at, traits, counted);
          counted.read((long) blocks() * entryBits, 2 * entryBits);
        }
      }
      at += (Program.count(steps[at]) + 1) * Program.STEP;
    }
    words = Math.min(words, wordsOf(0, start(blocks())));
    if (counted != null) {
      counted.read(start(blocks()), Probe.WORD_BITS, words);
    }
    return Probe.of(reach < 0, words + Integer.bitCount(directoryWords));
  }

  private static int wordsOf(int from, int bits) {
    return bits == 0 ? 0 : (from + bits - 1) / Probe.WORD_BITS + 1 - from / Probe.WORD_BITS;
  }

  /** How many of the block's bits were read; inverted if some class of a group passes the key. */
  private int searchBlock(
      int block, int anchorAt, long[] key, int traits, long anchorHash, Operations counted) {
    long[] steps = program.steps;
    int rows = directory[block + 1] - directory[block];
    int start = start(block);
    int length = start(block + 1) - start;
    if (rows == 0) {
      return 0;
    }
    int reach = 0;
    int last = anchorAt + Program.count(steps[anchorAt]) * Program.STEP;
    for (int at = anchorAt + Program.STEP; at <= last; at += Program.STEP) {
      if (Program.applies(steps[at], traits)) {
        int kept = Ribbon.key(Program.hash(steps, at, key, anchorHash), Program.count(steps[at]));
        int failedAt =
            length < FIRST_COLUMNS * rows ? -1 : firstFailure(kept, rows, start, length, counted);
        if (failedAt < 0) {
          return ~length;
        }
        reach = Math.max(reach, failedAt);
      }
    }
    return reach;
  }

  /** How many of the block's bits it takes to stop a key, or -1 if all of them pass it. */
  private int firstFailure(int kept, int rows, int start, int length, Operations counted) {
    int width = Math.min(Long.SIZE, rows);
    for (int number = 0; number < Ribbon.equations(kept); number++) {
      long equation = Ribbon.equation(kept, number, rows);
      long band = Ribbon.band(equation, rows);
      int parities = Ribbon.parities(equation);
      int at = Ribbon.firstRow(equation, rows);
      int wrong = 0;
      int column = 0;
      for (; at + width <= length && (column < FIRST_COLUMNS || wrong == 0); column++, at += rows) {
        wrong |= (parity(start + at, band) ^ (parities >>> column & 1)) << column;
      }
      if (counted != null) {
        counted.add(Operation.CONSTANT_MULTIPLY, MULTIPLIES_PER_EQUATION);
        counted.add(
            Operation.RIBBON_WINDOW, Math.min(column, Integer.numberOfTrailingZeros(wrong) + 1));
      }
      if (wrong != 0) {
        return number == 0 ? at - rows + width : length;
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
  public List<FilterImage.Memory> memories() {
    int entryBits = BitWriter.widthOf(directory[blocks()]);
    BitWriter ends = new BitWriter();
    Arrays.stream(directory).skip(1).forEach(rows -> ends.put(rows, entryBits));
    BitWriter shape = new BitWriter().put(columns, COUNT_BITS).put(entryBits, COUNT_BITS);
    return List.of(
        shape.put(longerRows, entryBits).toMemory("columns", shape.length(), 1),
        ends.toMemory("directory", entryBits, blocks()),
        new FilterImage.Memory("blocks", 1, start(blocks()), memory));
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
