package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.gate.Lanes.Lane;
import io.bloomgate.filters.internal.gate.PackedImage.Geometry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Makes a {@link Plan} for the rules of a {@link Census}: the kind of memory, the classes, their
 * hashes and their anchors. Its guesses decide how well the filter works, never whether it is
 * correct. All its arithmetic is strict, so every copy of a filter plans alike.
 */
final class Planner {
  /** Leaves slots for the shapes that come before the next plan. */
  private static final int MOST_CLASSES = 208;

  /** So few classes are quick to probe, and not worth joining unless memory is short. */
  private static final int FEW_CLASSES = 8;

  /** A class more, which every miss must probe, has to save this share of the misses. */
  private static final double PRICE_OF_CLASS = 0.00002;

  /** A packed list is slower and reads more words, so it has to save this share of the misses. */
  private static final double PRICE_OF_PACKING = 0.01;

  /** Beyond so many rules, keeping a packed list sorted would be slow. */
  private static final int MOST_PACKED_RULES = 8192;

  /** A table that is not full is planned for as if it had up to so many times its rules. */
  private static final double GROWTH = 2;

  /**
   * A plan and what to expect of it.
   *
   * @param leak the share of misses that its widening is expected to let in
   * @param roughChance what {@link Store#roughChance} may rise to with no surprise
   */
  record Result(Plan plan, double leak, double roughChance) {}

  private final FilterSettings settings;
  private final KeyLayout layout;
  private final Traits traits;
  private final List<Lane> lanes;
  private final Census census;
  private final int rules;
  private final Vectors vectors;
  private final PlanSize size;
  private final double growth;

  Planner(
      FilterSettings settings,
      KeyLayout layout,
      Traits traits,
      List<Lane> lanes,
      Census census,
      int rules) {
    this.settings = settings;
    this.layout = layout;
    this.traits = traits;
    this.lanes = lanes;
    this.census = census;
    this.rules = rules;
    vectors = new Vectors(lanes, census.kinds);
    size = new PlanSize(lanes, census.kinds.stream().map(kind -> kind.shape).toList());
    growth = Math.clamp((double) settings.capacity() / Math.max(1, rules), 1, GROWTH);
  }

  /** Plans, and sets each kind's slot. */
  Result plan() {
    Widening.Memory memory = prefersPacking() ? new Packed() : new Bloom();
    Widening widening = new Widening(census, vectors, memory);
    Widening.Outcome outcome =
        census.kinds.size() <= FEW_CLASSES && chanceUnwidened(memory) < PRICE_OF_PACKING
                || census.kinds.size() <= 1
            ? widening.none()
            : widening.best(new Neighbourhood(census, vectors, traits, layout.words()));
    List<Widening.Cluster> clusters = new ArrayList<>(outcome.clusters());
    clusters.sort(Comparator.comparingInt(cluster -> -cluster.keys));
    Result bloom = memory instanceof Bloom ? bloom(clusters, outcome.leak()) : null;
    return bloom != null ? bloom : packed(clusters, outcome.leak());
  }

  private boolean prefersPacking() {
    // Judged at as many classes as widening tends to leave.
    int classes = Math.min(census.kinds.size(), 64);
    double bloom = new Bloom().chance(classes, Math.min(entropy(), PlanSize.log2(classes)));
    double packed = new Packed().chance(classes, 0);
    return rules <= MOST_PACKED_RULES && census.keys > 0 && packed + PRICE_OF_PACKING < bloom;
  }

  private double chanceUnwidened(Widening.Memory memory) {
    return memory.chance(census.kinds.size(), entropy());
  }

  private double entropy() {
    double sum = 0;
    for (Census.Kind kind : census.kinds) {
      sum += Widening.weighted(kind.keys);
    }
    return census.keys == 0 ? 0 : (Widening.weighted(census.keys) - sum) / census.keys;
  }

  private Result packed(List<Widening.Cluster> clusters, double leak) {
    List<MaskClass> classes = new ArrayList<>();
    clusters.forEach(cluster -> addClass(classes, cluster, Shape.ANY, 1));
    Plan plan = new Plan(lanes, census.folding, classes, 0, settings.bits() / 2, 1);
    double each = Geometry.fitting(keys(), settings.bits() - plan.bits()).chance();
    return new Result(plan, leak, Math.min(1, each * classes.size()));
  }

  /** Null if not one word is left beside the plan. */
  private Result bloom(List<Widening.Cluster> clusters, double leak) {
    double[] keys = clusters.stream().mapToDouble(cluster -> cluster.keys * growth).toArray();
    int roughWords = Math.max(1, wordsBeside(size.bits(keys.length, Anchoring.MOST_GROUPS)));
    Weights rough = Weights.of(keys, roughWords);
    double meanHashes = 0;
    for (int i = 0; i < keys.length; i++) {
      meanHashes += keys[i] * rough.hashes()[i] / keys();
    }
    List<Anchoring.Group> groups =
        new Anchoring(census, vectors, traits, clusters, rough.hashes())
            .groups(roughWords, meanHashes, rough.chance());
    int words = wordsBeside(Plan.bitsOf(lanes, classes(clusters, groups, rough), true));
    if (words < 1) {
      return null;
    }
    Weights weights = words == roughWords ? rough : Weights.of(keys, words);
    long room = settings.bits() - (long) words * Probe.WORD_BITS;
    // Nothing is known of an empty table's rules, so they get what suits a table of one shape.
    int newHashes =
        keys.length == 0
            ? Weights.of(new double[] {settings.capacity()}, words).hashes()[0]
            : weights.ofLoneRule();
    List<MaskClass> classes = classes(clusters, groups, weights);
    Plan plan = new Plan(lanes, census.folding, classes, words, room, newHashes);
    return new Result(plan, leak, weights.roughChance());
  }

  private List<MaskClass> classes(
      List<Widening.Cluster> clusters, List<Anchoring.Group> groups, Weights weights) {
    List<MaskClass> classes = new ArrayList<>();
    for (Anchoring.Group group : groups) {
      Shape anchor = vectors.shapeOf(group.anchor);
      group.classes.stream()
          .sorted()
          .forEach(i -> addClass(classes, clusters.get(i), anchor, weights.hashes()[i]));
    }
    return classes;
  }

  private void addClass(
      List<MaskClass> classes, Widening.Cluster cluster, Shape anchor, int hashes) {
    Shape shape = vectors.shapeOf(cluster.mask);
    Shape span = shape;
    for (Census.Kind kind : cluster.kinds) {
      kind.slot = classes.size();
      span = span.contains(kind.span) ? span : span.join(kind.span);
    }
    classes.add(new MaskClass(shape, span, anchor, hashes));
  }

  /** The whole words that are left beside a plan and the room that it gets to grow in. */
  private int wordsBeside(int planBits) {
    long spare = Math.max(planBits / 8, Math.min(settings.bits() / 256, 8192));
    return (int) Math.floorDiv(settings.bits() - planBits - spare, Probe.WORD_BITS);
  }

  private int keys() {
    return (int) Math.ceil(census.keys * growth);
  }

  private static double withPrices(double passesPerKey, int classes) {
    return classes > MOST_CLASSES
        ? Double.POSITIVE_INFINITY
        : passesPerKey + PRICE_OF_CLASS * classes;
  }

  private final class Bloom implements Widening.Memory {
    private final double classBits = size.bits(65, 1) - size.bits(64, 1);
    private final double[] weighted = new double[1024];

    @Override
    public double chance(int classes, double entropy) {
      int planBits = size.bits(classes, Math.min(classes, Anchoring.MOST_GROUPS));
      double perKey = Math.min(48, (settings.bits() - planBits * 1.125) / Math.max(1, keys()));
      // A Bloom filter halves the chance with every 1.44 bits, less what uneven words lose.
      double halvings = 0.693 * perKey - 0.004 * perKey * perKey;
      double chance = StrictMath.pow(2, entropy - halvings);
      return wordsBeside(planBits) < 1 ? Double.POSITIVE_INFINITY : withPrices(chance, classes);
    }

    @Override
    public double saving(int keys, int otherKeys) {
      return weighted(keys + otherKeys) - weighted(keys) - weighted(otherKeys) + 0.693 * classBits;
    }

    private double weighted(int keys) {
      if (keys >= weighted.length) {
        return Widening.weighted(keys);
      }
      if (weighted[keys] == 0 && keys > 1) {
        weighted[keys] = Widening.weighted(keys);
      }
      return weighted[keys];
    }
  }

  private final class Packed implements Widening.Memory {
    @Override
    public double chance(int classes, double entropy) {
      Geometry geometry = Geometry.fitting(keys(), settings.bits() - size.bits(classes, 0));
      return geometry.buckets() == 0
          ? Double.POSITIVE_INFINITY
          : withPrices(classes * geometry.chance(), classes);
    }

    @Override
    public double saving(int keys, int otherKeys) {
      return 1;
    }
  }
}
