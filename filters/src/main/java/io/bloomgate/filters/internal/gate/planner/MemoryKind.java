package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.gate.image.BloomImage;
import io.bloomgate.filters.internal.gate.image.Ribbon;
import io.bloomgate.filters.internal.gate.image.RibbonImage;

/** The two kinds of memory, and what the planner needs to know of each. */
public enum MemoryKind {
  /** Quick to probe and to change at any size, and little more than a word for each anchor. */
  BLOOM(8, 24, BloomImage.MOST_HASHES) {
    /** The bits that the rules of a well-filled word set, repeats included. */
    private static final double WORD_LOAD = Probe.WORD_BITS * 0.693;

    /** A read saved is worth at least this much more of the chance passes. */
    private static final double LEAST_LOSS_PER_WORD = 0.03;

    @Override
    double halvings(double bitsPerKey) {
      // One for every 1.44 bits, less what uneven words lose.
      return 0.693 * bitsPerKey - 0.005 * bitsPerKey * bitsPerKey;
    }

    @Override
    int blocks(long budget, int planBits, double load) {
      long spare = Math.max(planBits / 6, Math.min(budget / 256, 8192));
      // A long plan is of a table with many shapes, and more of them will come.
      spare = Math.max(spare, Math.min(planBits - Probe.WORD_BITS, budget / 32));
      return (int) Math.max(0, (budget - planBits - spare) / Probe.WORD_BITS);
    }

    @Override
    long room(long budget, int blocks) {
      return budget - (long) blocks * Probe.WORD_BITS;
    }

    @Override
    Weights weights(double[] keys, long budget, int planBits) {
      return Weights.forBloom(keys, Math.max(1, blocks(budget, planBits, 0)));
    }

    @Override
    double crowdingWorthAnAnchor(Weights weights, double keys, int blocks) {
      // Crowding makes all words uneven, and fills most those that the misses near it will read.
      double hashes = weights.load() / keys;
      double lossPerCrowding =
          0.04 * hashes * hashes / (blocks * WORD_LOAD * WORD_LOAD) + 0.05 / (keys * WORD_LOAD);
      // The fewer misses pass, the more of them a read saved is worth.
      return (LEAST_LOSS_PER_WORD + Math.min(0.15, 0.0005 / weights.chance())) / lossPerCrowding;
    }
  },

  /** Far fewer false positives, but slower, and every change copies it: for small tables. */
  RIBBON(4, 6, Ribbon.MOST_EQUATIONS) {
    private static final int LEAST_BLOCK_ROWS = 56;
    private static final int USUAL_COLUMNS = 6;

    /**
     * Tall blocks waste fewer bits but take more words to read, which a small memory can afford.
     */
    private static double blockRows(long budget) {
      double smallness = Math.clamp(32.0 * Probe.WORD_BITS / Math.max(1, budget), 1, 1.7);
      return LEAST_BLOCK_ROWS * smallness * smallness;
    }

    @Override
    double halvings(double bitsPerKey) {
      // Spare rows and the directory take their share, and whole equations are coarse weights.
      return 0.93 * bitsPerKey - 1;
    }

    @Override
    int blocks(long budget, int planBits, double load) {
      return (int) Math.max(1, load / blockRows(budget));
    }

    @Override
    long room(long budget, int blocks) {
      return budget / 2;
    }

    @Override
    Weights weights(double[] keys, long budget, int planBits) {
      long rows = budget / USUAL_COLUMNS;
      int blocks = (int) (1 + rows / blockRows(budget));
      return Weights.forRibbon(keys, RibbonImage.bitsForBlocks(budget, planBits, blocks, rows));
    }

    @Override
    double crowdingWorthAnAnchor(Weights weights, double keys, int blocks) {
      return weights.load() * weights.load() / blocks / 2;
    }
  };

  /** The anchors that a plan keeps to if it can, and those that it never exceeds. */
  final int usualAnchors;

  final int mostAnchors;

  /** A power of two. */
  final int mostHashes;

  MemoryKind(int usualAnchors, int mostAnchors, int mostHashes) {
    this.mostHashes = mostHashes;
    this.usualAnchors = usualAnchors;
    this.mostAnchors = mostAnchors;
  }

  /** How often so many bits per key halve the chance that an absent key passes one class. */
  abstract double halvings(double bitsPerKey);

  /** The words or ribbon blocks that an anchor chooses among; 0 if the budget has none. */
  abstract int blocks(long budget, int planBits, double load);

  /** The bits that the plan may grow to. */
  abstract long room(long budget, int blocks);

  abstract Weights weights(double[] keys, long budget, int planBits);

  /** What may be added to the sum of the squares of the blocks' loads, to save an anchor. */
  abstract double crowdingWorthAnAnchor(Weights weights, double keys, int blocks);
}
