package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.image.Program;
import io.bloomgate.filters.internal.gate.shape.LongCounts;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Chooses which classes share a word read. Their word is chosen by the bits common to their masks,
 * the anchor, so rules that agree on those crowd into one word. Groups are joined, least crowding
 * first, for as long as a read saved is worth it.
 */
final class Anchoring implements Agglomeration.Costs<Anchoring.Group> {
  private static final int PARTNERS_TRIED = 8;
  private static final double SEVERE_CROWDING = 3;

  /** Left for the shapes that come before the next plan. */
  static final int SPARE_ANCHORS = 2;

  /** Beyond so many, real addresses and ports are far from random. */
  private static final int RANDOM_BITS = 24;

  /** The bits that one group may set in each of its words, before that weighs far more. */
  private static final double SAFE_LOAD = Probe.WORD_BITS / 4.0;

  private static final double WEIGHT_OF_EXCESS = 100;

  /** Classes that share an anchor. */
  static final class Group {
    long[] anchor;
    final List<Integer> classes = new ArrayList<>();

    private final List<Member> sample = new ArrayList<>();

    /** The bits in which the sampled rules of its address family do not all agree. */
    private long[] varying;

    /** The bits that its rules set. */
    private double load;

    /** What its rules add to the sum of the squares of the words' loads, by agreeing. */
    double seenCrowding;

    private double leastCrowding;
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
  private record Member(long[] value, int hashes) {}

  private final List<Group> start = new ArrayList<>();
  private final double sampleScale;
  private final int length;
  private final int families;

  Anchoring(
      ShapeHistogram histogram,
      Vectors vectors,
      Traits traits,
      List<Widening.Cluster> classes,
      int[] hashes) {
    sampleScale = (double) histogram.keys / histogram.sampled;
    families = traits.ofFamilies();
    length = vectors.length;
    Map<Long, long[]> varyingByFamily = new HashMap<>();
    Map<Long, long[]> firstByFamily = new HashMap<>();
    for (int i = 0; i < classes.size(); i++) {
      Group group = new Group();
      group.anchor = classes.get(i).mask;
      long family = group.anchor[length - 1] & families;
      group.varying = varyingByFamily.computeIfAbsent(family, unseen -> new long[length]);
      group.classes.add(i);
      group.load = (double) classes.get(i).keys * hashes[i];
      for (ShapeHistogram.Bin bin : classes.get(i).bins) {
        for (Pattern rule : bin.sample) {
          long[] value = vectors.valueOf(rule);
          long[] first = firstByFamily.computeIfAbsent(family, unseen -> value);
          for (int word = 0; word < value.length; word++) {
            group.varying[word] |= value[word] ^ first[word];
          }
          group.sample.add(new Member(value, hashes[i]));
        }
      }
      start.add(group);
    }
    start.forEach(this::measure);
  }

  /**
   * The groups, fullest first, as a hit ends a lookup.
   *
   * @param worth the crowding that is accepted to save an anchor
   */
  List<Group> groups(MemoryKind memoryKind, double worth) {
    Agglomeration<Group> joins = new Agglomeration<>(start, this, PARTNERS_TRIED);
    for (Agglomeration.Pair pair = joins.cheapest();
        pair != null && pair.cost() < limit(joins.size(), memoryKind, worth);
        pair = joins.cheapest()) {
      Group a = joins.get(pair.first());
      Group b = joins.get(pair.second());
      Group joined = joined(a, b);
      joined.classes.addAll(a.classes);
      joined.classes.addAll(b.classes);
      joins.join(pair, joined);
    }
    return joins.clusters().stream()
        .sorted(Comparator.comparingDouble(group -> -group.load))
        .toList();
  }

  /** Past the usual number of anchors, one more is kept only against severe crowding. */
  private static double limit(int anchors, MemoryKind memoryKind, double worth) {
    if (anchors > memoryKind.mostAnchors - SPARE_ANCHORS) {
      return Double.POSITIVE_INFINITY;
    }
    return anchors > memoryKind.usualAnchors ? SEVERE_CROWDING * worth : worth;
  }

  @Override
  public double bound(Group a, Group b) {
    int bits = 0;
    for (int word = 0; word < length; word++) {
      bits += Long.bitCount(a.anchor[word] & b.anchor[word] & a.varying[word]);
    }
    int traits = length - 1;
    // No key reads the words of two families, so joining them saves nothing.
    boolean apart = ((a.anchor[traits] ^ b.anchor[traits]) & families) != 0;
    double crowding = leastCrowding(a.load + b.load, bits) - a.leastCrowding - b.leastCrowding;
    return apart ? crowding + Probe.WORD_BITS * Probe.WORD_BITS : crowding;
  }

  @Override
  public double exact(Group a, Group b) {
    return bound(a, b) + joined(a, b).seenCrowding - a.seenCrowding - b.seenCrowding;
  }

  private Group joined(Group a, Group b) {
    Group joined = new Group();
    joined.anchor = Vectors.meet(a.anchor, b.anchor);
    joined.varying = a.varying;
    joined.load = a.load + b.load;
    joined.sample.addAll(a.sample);
    joined.sample.addAll(b.sample);
    measure(joined);
    return joined;
  }

  private void measure(Group group) {
    LongCounts loads = new LongCounts(group.sample.size());
    long pairs = 0;
    for (Member member : group.sample) {
      long hash = 0;
      for (int word = 0; word < length; word++) {
        hash = Program.fold(hash ^ (member.value[word] & group.anchor[word]), Hashing.GOLDEN);
      }
      pairs += (long) loads.add(hash, member.hashes) * member.hashes;
    }
    group.seenCrowding = 2 * pairs * sampleScale * sampleScale;
    group.leastCrowding =
        leastCrowding(group.load, Vectors.commonBits(group.anchor, group.varying));
  }

  /** What even random rules would do, which orders the joins in which the sample sees no harm. */
  private static double leastCrowding(double load, int bits) {
    int random = Math.min(bits, RANDOM_BITS);
    double loadOfWord = Math.scalb(load, -random - (bits - random) / 2);
    // Every miss reads some word of the group, so if all of them are full, all misses pass.
    double excess = Math.max(0, loadOfWord - SAFE_LOAD);
    return load * loadOfWord + WEIGHT_OF_EXCESS * excess * excess;
  }
}
