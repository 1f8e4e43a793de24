package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses which shapes share a class. Fewer classes pass fewer keys by chance, but a rule that is
 * held under less than its own shape passes the misses next to it. So classes are joined, cheapest
 * first, and the best point on the way is kept.
 *
 * <p>What a wider shape lets in is the sum of three guesses: the made-up packets of the {@link
 * NearMisses} that it really covers; those that it would cover if lanes were independent, which
 * sees what a small sample cannot; and a little for each rule, as no widening is free.
 */
final class Widening implements Agglomeration.Costs<Widening.Cluster> {
  private static final double WEIGHT_OF_COVERED = 0.8;
  private static final double WEIGHT_OF_INDEPENDENT = 1.0;

  /** How often a miss is the twin of a rule, but for one lane that is drawn anew. */
  private static final double TWINS = 0.2;

  /**
   * The misses that nothing else accounts for, per rule and root of the bits that it loses. Twice
   * as many are assumed where every rule has a close neighbour.
   */
  private static final double UNFORESEEN = 0.012;

  private static final int PARTNERS_TRIED = 12;

  /** What the memory can do with the classes that it is given. */
  interface Memory {
    /** In misses passed, given the entropy of the keys' classes in bits; infinite if unusable. */
    double cost(int classes, double entropy);

    /** What joining classes of these sizes saves, in any unit. */
    double saving(int keys, int otherKeys);
  }

  /** Bins of rule under one mask. */
  static final class Cluster {
    long[] mask;
    int keys;
    final List<ShapeHistogram.Bin> bins = new ArrayList<>();

    /** The bits of the mask, and the mean of the rules' own. */
    private int bits;

    private double ownBits;

    /** By lane and prefix length, the mean share of packets that agree with a rule. */
    private double[][] shares;

    /** Vectors of conflicting bits, each followed by the share of misses that it stands for. */
    private long[] conflicts;

    private double smoothCost;
  }

  /**
   * The classes to use.
   *
   * @param entropy of the keys' classes, in bits
   * @param leak the share of misses that their widening is expected to let in
   */
  record Outcome(List<Cluster> clusters, double entropy, double leak) {}

  private final ShapeHistogram histogram;
  private final Vectors vectors;
  private final Memory memory;
  private double unforeseen;

  Widening(ShapeHistogram histogram, Vectors vectors, Memory memory) {
    this.histogram = histogram;
    this.vectors = vectors;
    this.memory = memory;
  }

  /** One class for each shape. */
  Outcome none() {
    return new Outcome(
        histogram.bins.stream().map(this::clusterOf).toList(), histogram.entropy(), 0);
  }

  Outcome best(NearMisses near) {
    List<Cluster> start = none().clusters;
    start.forEach(cluster -> survey(cluster, near));
    unforeseen = UNFORESEEN * (1 + near.closeness()) / histogram.keys;
    start.forEach(cluster -> cluster.smoothCost = smoothCost(cluster, cluster, cluster.bits));
    Agglomeration<Cluster> joins = new Agglomeration<>(start, this, PARTNERS_TRIED);
    double entropy = histogram.entropy();
    Outcome best = null;
    double least = Double.POSITIVE_INFINITY;
    double leak = leakOfRounding(start, near);
    while (true) {
      double cost = leak + memory.cost(joins.size(), entropy);
      if (cost < least || least == Double.POSITIVE_INFINITY) {
        least = cost;
        best = new Outcome(joins.clusters(), entropy, Math.min(1, leak));
      }
      Agglomeration.Pair pair = leak < least ? joins.cheapest() : null;
      if (pair == null) {
        return best;
      }
      Cluster a = joins.get(pair.first());
      Cluster b = joins.get(pair.second());
      leak += pair.cost() * memory.saving(a.keys, b.keys);
      double before = ShapeHistogram.weighted(a.keys) + ShapeHistogram.weighted(b.keys);
      entropy -= (ShapeHistogram.weighted(a.keys + b.keys) - before) / histogram.keys;
      joins.join(pair, joined(a, b));
    }
  }

  /** A rounded rule passes the misses that agree with it by chance on the bits that it has left. */
  private static double leakOfRounding(List<Cluster> clusters, NearMisses near) {
    double leak = 0;
    for (Cluster cluster : clusters) {
      ShapeHistogram.Bin bin = cluster.bins.getFirst();
      leak +=
          bin.span.equals(bin.shape)
              ? 0
              : Math.scalb((double) bin.keys, -near.varyingBits(cluster.mask));
    }
    return leak;
  }

  @Override
  public double bound(Cluster a, Cluster b) {
    int bits = Vectors.commonBits(a.mask, b.mask);
    double cost = unforeseen(a, bits) - unforeseen(a, a.bits);
    return (cost + unforeseen(b, bits) - unforeseen(b, b.bits)) / memory.saving(a.keys, b.keys);
  }

  @Override
  public double exact(Cluster a, Cluster b) {
    return (leak(a, b) + leak(b, a)) / memory.saving(a.keys, b.keys);
  }

  /** What more the rules of a cluster let in, once its mask is cut down to meet the other's. */
  private double leak(Cluster cluster, Cluster other) {
    int bits = Vectors.commonBits(cluster.mask, other.mask);
    if (bits == cluster.bits) {
      return 0;
    }
    double covered = 0;
    int length = vectors.length;
    for (int at = 0; at < cluster.conflicts.length; at += length + 1) {
      long left = 0;
      for (int word = 0; word < length; word++) {
        left |= cluster.conflicts[at + word] & other.mask[word];
      }
      covered += left == 0 ? Double.longBitsToDouble(cluster.conflicts[at + length]) : 0;
    }
    return WEIGHT_OF_COVERED * covered + smoothCost(cluster, other, bits) - cluster.smoothCost;
  }

  private double smoothCost(Cluster cluster, Cluster other, int bits) {
    double product = 1;
    double sum = 0;
    for (int lane = 0; lane < cluster.shares.length; lane++) {
      Lane one = vectors.lanes.get(lane);
      long kept = cluster.mask[one.word()] & other.mask[one.word()] & one.bits();
      double share = cluster.shares[lane][Long.bitCount(kept)];
      product *= share;
      sum += share;
    }
    return cluster.keys * (WEIGHT_OF_INDEPENDENT * product + TWINS * sum / histogram.keys)
        + unforeseen(cluster, bits);
  }

  private double unforeseen(Cluster cluster, int bits) {
    return unforeseen * cluster.keys * Math.sqrt(Math.max(0, cluster.ownBits - bits));
  }

  private Cluster clusterOf(ShapeHistogram.Bin bin) {
    Cluster cluster = withMask(vectors.maskOf(bin.shape));
    cluster.keys = bin.keys;
    cluster.bins.add(bin);
    cluster.ownBits = cluster.bits;
    return cluster;
  }

  private Cluster withMask(long[] mask) {
    Cluster cluster = new Cluster();
    cluster.mask = mask;
    cluster.bits = Vectors.commonBits(mask, mask);
    cluster.shares = new double[vectors.lanes.size()][];
    for (int i = 0; i < cluster.shares.length; i++) {
      Lane lane = vectors.lanes.get(i);
      cluster.shares[i] = new double[Long.bitCount(mask[lane.word()] & lane.bits()) + 1];
    }
    return cluster;
  }

  private void survey(Cluster cluster, NearMisses near) {
    List<Pattern> examples = cluster.bins.getFirst().examples;
    double missesEach = (double) cluster.keys / examples.size() / near.packets();
    cluster.conflicts = new long[examples.size() * NearMisses.NEAREST * (vectors.length + 1)];
    int at = 0;
    for (Pattern rule : examples) {
      long[] value = vectors.valueOf(rule);
      for (int lane = 0; lane < cluster.shares.length; lane++) {
        near.addShares(lane, value, 1.0 / examples.size(), cluster.shares[lane]);
      }
      for (long[] conflict : near.nearestConflicts(value, cluster.mask)) {
        System.arraycopy(conflict, 0, cluster.conflicts, at, conflict.length);
        at += conflict.length;
        cluster.conflicts[at++] = Double.doubleToLongBits(missesEach);
      }
    }
  }

  private Cluster joined(Cluster a, Cluster b) {
    Cluster joined = withMask(Vectors.meet(a.mask, b.mask));
    joined.keys = a.keys + b.keys;
    long[] conflicts = new long[a.conflicts.length + b.conflicts.length];
    int kept = 0;
    for (Cluster part : List.of(a, b)) {
      double weight = (double) part.keys / joined.keys;
      joined.bins.addAll(part.bins);
      joined.ownBits += weight * part.ownBits;
      for (int lane = 0; lane < joined.shares.length; lane++) {
        for (int length = 0; length < joined.shares[lane].length; length++) {
          joined.shares[lane][length] += weight * part.shares[lane][length];
        }
      }
      for (int at = 0; at < part.conflicts.length; at += vectors.length + 1) {
        long left = 0;
        for (int word = 0; word < vectors.length; word++) {
          conflicts[kept + word] = part.conflicts[at + word] & joined.mask[word];
          left |= conflicts[kept + word];
        }
        conflicts[kept + vectors.length] = part.conflicts[at + vectors.length];
        kept += left == 0 ? 0 : vectors.length + 1;
      }
    }
    joined.conflicts = Arrays.copyOf(conflicts, kept);
    joined.smoothCost = smoothCost(joined, joined, joined.bits);
    return joined;
  }
}
