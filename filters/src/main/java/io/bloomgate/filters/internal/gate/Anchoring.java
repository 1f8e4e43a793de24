package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Chooses which classes share a word read. Their word is chosen by the bits common to their masks,
 * the anchor, so rules that agree on those crowd into one word. Groups are joined, least crowding
 * first, for as long as a read saved is worth it.
 */
final class Anchoring implements Agglomeration.Costs<Anchoring.Group> {
  /** The most groups in a fresh plan; the rest of a lookup's words are for shapes yet to come. */
  static final int MOST_GROUPS = 8;

  /** The bits that the rules of a well-filled word set, repeats included. */
  private static final double WORD_LOAD = Probe.WORD_BITS * 0.693;

  /** A read saved is worth at least this much more of the chance passes. */
  private static final double LEAST_LOSS_PER_WORD = 0.03;

  /** Beyond so many, real addresses and ports are far from random. */
  private static final int RANDOM_BITS = 24;

  /** Classes that share an anchor. */
  static final class Group {
    long[] anchor;
    final List<Integer> classes = new ArrayList<>();

    private final List<Member> sample = new ArrayList<>();

    /** The bits that its rules set. */
    private double load;

    /** What its rules add to the sum of the squares of the words' loads, by agreeing. */
    private double seenCrowding;

    private double leastCrowding;
  }

  private record Member(long[] value, int hashes) {}

  private final List<Group> start = new ArrayList<>();
  private final double sampleScale;
  private final long[] varying;
  private final int families;

  Anchoring(
      Census census, Vectors vectors, Traits traits, List<Widening.Cluster> classes, int[] hashes) {
    sampleScale = (double) census.keys / census.sampled;
    families = traits.ofFamilies();
    varying = new long[vectors.length];
    long[] first = null;
    for (int i = 0; i < classes.size(); i++) {
      Group group = new Group();
      group.anchor = classes.get(i).mask;
      group.classes.add(i);
      group.load = (double) classes.get(i).keys * hashes[i];
      for (Census.Kind kind : classes.get(i).kinds) {
        for (Pattern rule : kind.sample) {
          long[] value = vectors.valueOf(rule);
          first = first == null ? value : first;
          for (int word = 0; word < value.length; word++) {
            varying[word] |= value[word] ^ first[word];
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
   * @param chance the share of keys that would pass by chance with no crowding
   */
  List<Group> groups(int words, double meanHashes, double chance) {
    double load = start.stream().mapToDouble(group -> group.load).reduce(0, Double::sum);
    // Crowding makes all words uneven, and fills most those that the misses near it will read.
    double lossPerCrowding =
        0.17 * meanHashes * meanHashes / (words * WORD_LOAD * WORD_LOAD)
            + 0.2 * meanHashes / (load * WORD_LOAD);
    // A word read costs a thousandth of the energy of a TCAM search.
    double lossPerWord = LEAST_LOSS_PER_WORD + Math.min(0.15, 0.0005 / chance);
    Agglomeration<Group> joins = new Agglomeration<>(start, this);
    for (Agglomeration.Pair pair = joins.cheapest();
        pair != null && (joins.size() > MOST_GROUPS || pair.cost() * lossPerCrowding < lossPerWord);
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

  @Override
  public double bound(Group a, Group b) {
    int bits = 0;
    for (int word = 0; word < varying.length; word++) {
      bits += Long.bitCount(a.anchor[word] & b.anchor[word] & varying[word]);
    }
    int traits = varying.length - 1;
    // No key reads the words of two families, so joining them saves nothing.
    boolean apart = ((a.anchor[traits] ^ b.anchor[traits]) & families) != 0;
    double crowding = leastCrowding(a.load + b.load, bits) - a.leastCrowding - b.leastCrowding;
    return apart ? crowding + WORD_LOAD * WORD_LOAD : crowding;
  }

  @Override
  public double exact(Group a, Group b) {
    return bound(a, b) + joined(a, b).seenCrowding - a.seenCrowding - b.seenCrowding;
  }

  private Group joined(Group a, Group b) {
    Group joined = new Group();
    joined.anchor = Vectors.meet(a.anchor, b.anchor);
    joined.load = a.load + b.load;
    joined.sample.addAll(a.sample);
    joined.sample.addAll(b.sample);
    measure(joined);
    return joined;
  }

  private void measure(Group group) {
    Tally loads = new Tally(group.sample.size());
    long pairs = 0;
    for (Member member : group.sample) {
      long hash = 0;
      for (int word = 0; word < varying.length; word++) {
        hash = Program.fold(hash ^ (member.value[word] & group.anchor[word]), Hashing.GOLDEN);
      }
      pairs += (long) loads.add(hash, member.hashes) * member.hashes;
    }
    group.seenCrowding = 2 * pairs * sampleScale * sampleScale;
    group.leastCrowding = leastCrowding(group.load, Vectors.commonBits(group.anchor, varying));
  }

  /** What even random rules would do, which orders the joins in which the sample sees no harm. */
  private static double leastCrowding(double load, int bits) {
    int random = Math.min(bits, RANDOM_BITS);
    return Math.scalb(load * load, -random - (bits - random) / 2);
  }
}
