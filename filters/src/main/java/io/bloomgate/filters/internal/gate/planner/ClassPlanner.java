package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.internal.gate.shape.Folding;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.MaskClass;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Makes a {@link Plan} for the rules of a {@link ShapeHistogram}: the kind of memory, the classes,
 * their hashes and their anchors. Its guesses decide how well the filter works, never whether it is
 * correct. All its arithmetic is strict, so every copy of a filter plans alike.
 */
public final class ClassPlanner {
  /** Leaves slots for the shapes that come before the next plan. */
  private static final int MOST_CLASSES = 200;

  /** So few classes are quick to probe, and not worth joining unless memory is short. */
  private static final int FEW_CLASSES = 8;

  /** Memory is short if more than this share of the misses would pass by chance. */
  private static final double SHORT_OF_MEMORY = 0.007;

  /** A class more, which every miss must probe, has to save this share of the misses. */
  private static final double PRICE_OF_CLASS = 0.000006;

  /** A large table is searched in software as a rule, where each class beyond a few costs more. */
  private static final double SURCHARGE = 0.0002;

  private static final int QUICK_CLASSES = 24;

  /** A ribbon is slower and reads more words, so it has to save this share of the misses. */
  private static final double PRICE_OF_RIBBON = 0.0007;

  /** A ribbon is for many shapes or very little memory, and few enough keys to copy at a change. */
  private static final int FEW_WORDS_BITS = 2_048;

  private static final int MOST_RIBBON_KEYS = 6_000;

  /** If the usual key shares its anchor with more equations, its block is too slow to solve. */
  private static final int MOST_RIBBON_ROWS = 1_200;

  private static final int MOST_COUNTED_BITS_PER_KEY = 32;

  /** A table that is not full is planned for as if it had up to so many times its rules. */
  private static final double GROWTH = 1.5;

  /**
   * A plan and what to expect of it.
   *
   * @param leak the share of misses that its widening is expected to let in
   * @param roughChance what the share of keys that pass by chance may rise to with no surprise
   */
  public record Result(Plan plan, double leak, double roughChance) {}

  private final long budget;
  private final int capacity;
  private final Traits traits;
  private final Lanes lanes;
  private final ShapeHistogram histogram;
  private final Vectors vectors;
  private final PlanFormat size;
  private final double growth;

  public ClassPlanner(
      FilterSettings settings, Traits traits, Lanes lanes, ShapeHistogram histogram, int rules) {
    this.budget = settings.bits();
    this.capacity = settings.capacity();
    this.traits = traits;
    this.lanes = lanes;
    this.histogram = histogram;
    vectors = new Vectors(lanes, histogram.bins);
    size = new PlanFormat(lanes, histogram.bins.stream().map(bin -> bin.shape).toList());
    growth = Math.clamp((double) capacity / Math.max(1, rules), 1, GROWTH);
  }

  /** Plans, and sets each bin's slot. */
  public Result plan() {
    int shapes = histogram.bins.size();
    Model model = new Model();
    Widening widening = new Widening(histogram, vectors, model);
    boolean easy =
        shapes <= FEW_CLASSES && model.cost(shapes, histogram.entropy()) < SHORT_OF_MEMORY;
    Widening.Outcome outcome =
        easy || shapes <= 1
            ? widening.none()
            : widening.best(new NearMisses(histogram, vectors, traits, lanes.words()));
    List<Widening.Cluster> clusters = new ArrayList<>(outcome.clusters());
    clusters.sort(Comparator.comparingInt(cluster -> -cluster.keys));
    double bloom = model.cost(MemoryKind.BLOOM, clusters.size(), outcome.entropy());
    double ribbon = model.cost(MemoryKind.RIBBON, clusters.size(), outcome.entropy());
    return lay(ribbon < bloom ? MemoryKind.RIBBON : MemoryKind.BLOOM, clusters, outcome.leak());
  }

  private Result lay(MemoryKind memoryKind, List<Widening.Cluster> clusters, double leak) {
    double[] keys = clusters.stream().mapToDouble(cluster -> cluster.keys * growth).toArray();
    int roughBits =
        size.bits(keys.length, Math.min(keys.length, memoryKind.usualAnchors), memoryKind);
    long counted = countedBudget(memoryKind, roughBits);
    Weights rough = memoryKind.weights(keys, counted, roughBits);
    int roughBlocks = Math.max(1, memoryKind.blocks(counted, roughBits, rough.load()));
    double worth = memoryKind.crowdingWorthAnAnchor(rough, histogram.keys * growth, roughBlocks);
    List<Anchoring.Group> groups =
        new Anchoring(histogram, vectors, traits, clusters, rough.hashes())
            .groups(memoryKind, worth / growth / growth);
    double crowding = groups.stream().map(group -> group.seenCrowding).reduce(0.0, Double::sum);
    if (memoryKind == MemoryKind.RIBBON
        && crowding * growth * growth > MOST_RIBBON_ROWS * rough.load()) {
      return lay(MemoryKind.BLOOM, clusters, leak);
    }
    int planBits = Plan.bitsOf(lanes, classes(memoryKind, clusters, groups, rough), memoryKind);
    Weights weights = memoryKind.weights(keys, counted, planBits);
    int blocks = memoryKind.blocks(budget, planBits, weights.load());
    if (blocks == 0 || planBits > budget) {
      histogram.bins.forEach(bin -> bin.slot = Plan.OPEN_SLOT);
      return new Result(new Plan(lanes, Folding.NONE, List.of(), MemoryKind.BLOOM, 0, 0, 1), 1, 1);
    }
    // Nothing is known of an empty table's rules, so they get what suits a table of one shape.
    int newHashes =
        keys.length == 0
            ? memoryKind.weights(new double[] {capacity}, budget, planBits).hashes()[0]
            : weights.ofLoneRule();
    List<MaskClass> classes = classes(memoryKind, clusters, groups, weights);
    long room = memoryKind.room(budget, blocks);
    Plan plan = new Plan(lanes, histogram.folding, classes, memoryKind, blocks, room, newHashes);
    return new Result(plan, leak, weights.roughChance());
  }

  /**
   * In ample memory few hashes seem enough, but rules that share an anchor crowd into some words
   * however many there are. So their hashes and anchors are chosen as if for less.
   */
  private long countedBudget(MemoryKind memoryKind, int planBits) {
    long forKeys = (long) (MOST_COUNTED_BITS_PER_KEY * histogram.keys * growth) + FEW_WORDS_BITS;
    boolean crowds = memoryKind == MemoryKind.BLOOM && histogram.bins.size() > 1;
    return crowds ? Math.min(budget, 2L * planBits + forKeys) : budget;
  }

  private List<MaskClass> classes(
      MemoryKind memoryKind,
      List<Widening.Cluster> clusters,
      List<Anchoring.Group> groups,
      Weights weights) {
    List<MaskClass> classes = new ArrayList<>();
    for (Anchoring.Group group : groups) {
      Shape anchor = vectors.shapeOf(group.anchor);
      for (int index : group.classes.stream().sorted().toList()) {
        Shape shape = vectors.shapeOf(clusters.get(index).mask);
        Shape span = shape;
        for (ShapeHistogram.Bin bin : clusters.get(index).bins) {
          bin.slot = classes.size();
          // A ribbon has the bits to take a new rule as it is, so its classes claim no others.
          span =
              memoryKind == MemoryKind.RIBBON || span.contains(bin.span)
                  ? span
                  : span.join(bin.span);
        }
        classes.add(new MaskClass(shape, span, anchor, weights.hashes()[index]));
      }
    }
    return classes;
  }

  /** What chance passes, and the time to probe, cost in the better of the two media. */
  private final class Model implements Widening.Memory {
    private static final int MOST_USEFUL_BITS = 48;

    private final double halvingsPerClass =
        0.7 * (size.bits(65, 1, MemoryKind.BLOOM) - size.bits(64, 1, MemoryKind.BLOOM));

    @Override
    public double cost(int classes, double entropy) {
      return Math.min(
          cost(MemoryKind.BLOOM, classes, entropy), cost(MemoryKind.RIBBON, classes, entropy));
    }

    double cost(MemoryKind memoryKind, int classes, double entropy) {
      int planBits = size.bits(classes, Math.min(classes, memoryKind.usualAnchors), memoryKind);
      boolean fits = planBits <= budget && memoryKind.blocks(budget, planBits, 0) > 0;
      if (classes > MOST_CLASSES || !fits || (memoryKind == MemoryKind.RIBBON && !suitsRibbon())) {
        return Double.POSITIVE_INFINITY;
      }
      double bitsPerKey = (budget - planBits) / Math.max(1, histogram.keys * growth);
      double halvings = memoryKind.halvings(Math.min(MOST_USEFUL_BITS, bitsPerKey));
      return StrictMath.pow(2, entropy - halvings)
          + PRICE_OF_CLASS * classes
          + (histogram.keys > MOST_RIBBON_KEYS
              ? SURCHARGE * Math.max(0, classes - QUICK_CLASSES)
              : 0)
          + (memoryKind == MemoryKind.RIBBON ? PRICE_OF_RIBBON : 0);
    }

    private boolean suitsRibbon() {
      boolean hard = histogram.hasManyShapes() || budget < FEW_WORDS_BITS;
      return hard && histogram.keys <= MOST_RIBBON_KEYS;
    }

    @Override
    public double saving(int keys, int otherKeys) {
      double before = ShapeHistogram.weighted(keys) + ShapeHistogram.weighted(otherKeys);
      return ShapeHistogram.weighted(keys + otherKeys) - before + halvingsPerClass;
    }
  }
}
