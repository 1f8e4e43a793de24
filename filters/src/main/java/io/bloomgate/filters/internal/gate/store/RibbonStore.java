package io.bloomgate.filters.internal.gate.store;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.image.GateImage;
import io.bloomgate.filters.internal.gate.image.Program;
import io.bloomgate.filters.internal.gate.image.Ribbon;
import io.bloomgate.filters.internal.gate.image.RibbonImage;
import io.bloomgate.filters.internal.gate.planner.Plan;
import io.bloomgate.filters.internal.gate.planner.Weights;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Keeps the keys of each {@link Ribbon} block. At a change it solves that block again, and lays all
 * of them out in a new {@link RibbonImage} with as many columns as the budget then allows.
 */
public final class RibbonStore implements HashStore {
  private static final int ARRAY_BYTES = 20;

  private final long budget;

  /** By block, sorted, with repeats. */
  private final int[][] keys;

  private final BitSet changed = new BitSet();
  private int count;
  private RibbonImage image;

  public RibbonStore(long budget, int blocks) {
    this.budget = budget;
    keys = new int[blocks][0];
    changed.set(0, blocks);
  }

  @Override
  public boolean add(long anchorHash, long hash, int hashes) {
    int block = Hashing.reduce(anchorHash, keys.length);
    int key = Ribbon.key(hash, hashes);
    int[] before = keys[block];
    int at = Arrays.binarySearch(before, key);
    if (at < 0) {
      at = -at - 1;
      changed.set(block);
    }
    keys[block] = Arrays.copyOf(before, before.length + 1);
    System.arraycopy(before, at, keys[block], at + 1, before.length - at);
    keys[block][at] = key;
    count++;
    return image != null && rowsOf(image, block) * image.columns() > RibbonImage.CROWDED_BITS;
  }

  @Override
  public void remove(long anchorHash, long hash, int hashes) {
    int block = Hashing.reduce(anchorHash, keys.length);
    int key = Ribbon.key(hash, hashes);
    int[] before = keys[block];
    int at = Arrays.binarySearch(before, key);
    keys[block] = Arrays.copyOf(before, before.length - 1);
    System.arraycopy(before, at + 1, keys[block], at, before.length - at - 1);
    if (Arrays.binarySearch(keys[block], key) < 0) {
      changed.set(block);
    }
    count--;
  }

  @Override
  public GateImage image(Plan plan, Program program) {
    if (image != null && changed.isEmpty() && image.program() == program) {
      return image;
    }
    Ribbon[] solved = new Ribbon[keys.length];
    int[] directory = new int[keys.length + 1];
    for (int block = 0; block < keys.length; block++) {
      solved[block] = changed.get(block) ? Ribbon.of(keys[block]) : null;
      int rows = solved[block] == null ? rowsOf(image, block) : solved[block].rows();
      directory[block + 1] = directory[block] + rows;
    }
    int rows = Math.max(1, directory[keys.length]);
    long room = RibbonImage.bitsForBlocks(budget, plan.bits(), keys.length, rows);
    int bits = Math.clamp(room, 0, rows * Ribbon.MOST_COLUMNS);
    long[] memory = new long[bits / Long.SIZE + 2];
    RibbonImage next = new RibbonImage(program, directory, bits / rows, bits % rows, memory);
    for (int block = 0; block < keys.length; block++) {
      int start = next.start(block);
      int length = next.start(block + 1) - start;
      if (solved[block] == null && length <= image.start(block + 1) - image.start(block)) {
        for (int at = 0; at < length; at += Long.SIZE) {
          long old = Ribbon.read(image.memory(), image.start(block) + at);
          Ribbon.write(memory, start + at, old, length - at);
        }
      } else {
        (solved[block] == null ? Ribbon.of(keys[block]) : solved[block])
            .write(memory, start, length);
      }
    }
    changed.clear();
    image = next;
    return image;
  }

  private static int rowsOf(RibbonImage image, int block) {
    return image.directory()[block + 1] - image.directory()[block];
  }

  @Override
  public double roughChance(Plan plan) {
    return chance(plan);
  }

  @Override
  public double chance(Plan plan) {
    double longer = (double) image.longerRows() / Math.max(1, image.directory()[keys.length]);
    return count == 0 ? 0 : Weights.ribbonChance(plan.classesByHashes(), image.columns() + longer);
  }

  /** The share of the budget that the rules would take at the default bits per rule. */
  @Override
  public double fill() {
    return Math.min(1, (double) FilterSettings.DEFAULT_BITS_PER_RULE * count / Math.max(1, budget));
  }

  @Override
  public long[] memory() {
    return image.memory();
  }

  @Override
  public long shadowBytes() {
    return (long) count * Integer.BYTES + (long) keys.length * ARRAY_BYTES;
  }
}
