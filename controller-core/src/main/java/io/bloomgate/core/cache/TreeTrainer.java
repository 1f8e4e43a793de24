package io.bloomgate.core.cache;

import io.bloomgate.core.cache.Popularity.Region;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.Bits;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Grows the tree that spreads a cache's entries evenly over its banks, and cuts few of them in two.
 *
 * <p>A region whose packets come at a rate r is cached for about r / (1 + r) of the time, which is
 * its load. If it leaves a node's bit free it becomes two entries of rate r / 2, whose loads add up
 * to more: nearly twice as much for a busy region, and hardly more for a cold one. Each node takes
 * the bit that adds the least load for what it tells, and shares its banks out by load.
 */
final class TreeTrainer {
  /** The fields in which a narrower entry can fix any bit. */
  private static final List<Field> NARROWED =
      List.of(
          Field.IP_PROTO,
          Field.IPV4_SRC,
          Field.IPV4_DST,
          Field.IPV6_SRC,
          Field.IPV6_DST,
          Field.ETH_SRC,
          Field.ETH_DST);

  private static final double IMBALANCE_COST = 0.3;
  private static final double LEVEL_COST = 0.002;

  /** An entry that cannot be narrowed to fit wakes a second bank, which counts so many times. */
  private static final double MISFIT_COST = 8;

  private static final int SCALING_ROUNDS = 12;

  /** A region or a part of one, and the bits that its entries could be made to fix. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Sample(Pattern pattern, long[] fixable, double rate) {
    boolean canFix(int position) {
      return (fixable[Bits.word(position)] & Bits.mask(position)) != 0;
    }
  }

  private record Split(int position, int zeroBanks, double cost) {}

  private final List<Integer> preorder = new ArrayList<>();

  /** The bits that some region fixes, and that the path to the present node has not tested. */
  private final long[] candidates = Keys.empty();

  private TreeTrainer() {}

  /** A tree of at most so many leaves, for a cache of so many entries. */
  static BankTree train(Collection<Region> regions, int leaves, int entries) {
    TreeTrainer trainer = new TreeTrainer();
    double scale = scale(regions, Math.min(entries, regions.size() / 2));
    List<Sample> samples = new ArrayList<>();
    for (Region region : regions) {
      samples.add(new Sample(region.pattern, fixable(region.pattern), region.weight * scale));
      for (int word = 0; word < region.pattern.mask().length(); word++) {
        trainer.candidates[word] |= region.pattern.mask().word(word);
      }
    }
    int evenDepth = Integer.SIZE - Integer.numberOfLeadingZeros(leaves - 1);
    trainer.grow(samples, leaves, evenDepth + 1);
    return new BankTree(trainer.preorder);
  }

  /** What turns weights into rates, such that the loads add up to so many entries. */
  private static double scale(Collection<Region> regions, int entries) {
    double scale = entries / regions.stream().mapToDouble(region -> region.weight).sum();
    for (int round = 0; round < SCALING_ROUNDS; round++) {
      double total = 0;
      for (Region region : regions) {
        total += load(region.weight * scale);
      }
      scale *= entries / total;
    }
    return scale;
  }

  private static double load(double rate) {
    return rate / (1 + rate);
  }

  private static long[] fixable(Pattern region) {
    long[] key = region.toKey(Keys.WORDS);
    long[] bits = region.mask().toArray(Keys.WORDS);
    boolean anyProtocol = Field.IP_PROTO.get(bits) == 0;
    if (Field.L4_SRC.prerequisite().isMetBy(key)
        && (anyProtocol || IpProtocol.hasPorts(Field.IP_PROTO.get(key)))) {
      Field.L4_SRC.set(bits, -1L);
      Field.L4_DST.set(bits, -1L);
    }
    for (Field field : NARROWED) {
      if (field.prerequisite().isMetBy(key)) {
        field.set(bits, -1L, -1L);
      }
    }
    return bits;
  }

  private void grow(List<Sample> samples, int banks, int levelsLeft) {
    Split split = banks == 1 ? null : best(samples, banks, 1 << (levelsLeft - 1));
    if (split == null) {
      preorder.add(BankTree.LEAF);
      return;
    }
    int position = split.position;
    List<List<Sample>> sides = List.of(new ArrayList<>(), new ArrayList<>());
    for (Sample sample : samples) {
      if (Bits.isFixed(sample.pattern, position)) {
        sides.get(Bits.of(sample.pattern, position)).add(sample);
      } else if (sample.canFix(position)) {
        Sample half = new Sample(sample.pattern, sample.fixable, sample.rate / 2);
        sides.forEach(side -> side.add(half));
      }
    }
    preorder.add(position);
    candidates[Bits.word(position)] ^= Bits.mask(position);
    grow(sides.get(0), split.zeroBanks, levelsLeft - 1);
    grow(sides.get(1), banks - split.zeroBanks, levelsLeft - 1);
    candidates[Bits.word(position)] ^= Bits.mask(position);
  }

  /** The best split, or null if no bit parts the samples. */
  private Split best(List<Sample> samples, int banks, int mostBanksOnOneSide) {
    Split best = null;
    for (int word = 0; word < candidates.length; word++) {
      if (candidates[word] == 0) {
        continue;
      }
      Loads loads = new Loads(samples, word, candidates[word]);
      for (long left = candidates[word]; left != 0; left &= left - 1) {
        int bit = Long.numberOfTrailingZeros(left);
        double both = loads.sides[0][bit] + loads.sides[1][bit] + 2 * loads.halves[bit];
        double share = (loads.sides[0][bit] + loads.halves[bit]) / both;
        if (share > 0 && share < 1) {
          int most = Math.min(banks - 1, mostBanksOnOneSide);
          int zeroBanks = Math.clamp(Math.round(share * banks), banks - most, most);
          double given = (double) zeroBanks / banks;
          double imbalance = (share - given) * (share - given) / (given * (1 - given));
          double added = (both + MISFIT_COST * loads.misfits[bit]) / loads.total - 1;
          double cost = (added + IMBALANCE_COST * imbalance + LEVEL_COST) / entropy(share);
          if (best == null || cost <= best.cost) {
            best = new Split(Bits.lowest(word, left), zeroBanks, cost);
          }
        }
      }
    }
    return best;
  }

  private static double entropy(double share) {
    return -share * StrictMath.log(share) - (1 - share) * StrictMath.log(1 - share);
  }

  /** For each bit of one word, where the samples' load would go. */
  private static final class Loads {
    final double[][] sides = new double[2][Long.SIZE];
    final double[] halves = new double[Long.SIZE];
    final double[] misfits = new double[Long.SIZE];
    double total;

    Loads(List<Sample> samples, int word, long bits) {
      for (Sample sample : samples) {
        double whole = load(sample.rate);
        long fixed = sample.pattern.mask().word(word);
        long value = sample.pattern.value(word);
        total += whole;
        add(sides[0], bits & fixed & ~value, whole);
        add(sides[1], bits & value, whole);
        add(halves, bits & ~fixed & sample.fixable[word], load(sample.rate / 2));
        add(misfits, bits & ~sample.fixable[word], whole);
      }
    }

    private static void add(double[] sums, long bits, double load) {
      for (long left = bits; left != 0; left &= left - 1) {
        sums[Long.numberOfTrailingZeros(left)] += load;
      }
    }
  }
}
