package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.shape.Folding;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import io.bloomgate.filters.internal.gate.shape.LongCounts;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The rules of a moment, counted by shape and sampled: all that the planner looks at. */
public final class ShapeHistogram {
  /**
   * Planning takes time with the square of the shapes, so the lightest are rounded until there is
   * one for every few keys, within these limits.
   */
  private static final int KEYS_PER_SHAPE = 5;

  private static final int LOWER_SHAPE_LIMIT = 512;
  private static final int UPPER_SHAPE_LIMIT = 960;

  /** Of the limit, so many are left for the shapes that rounding gives. */
  private static final int ROUNDED_SHAPES = 128;

  private static final int MANY_SHAPES = 28;
  private static final int BITS_PER_HALVING = 8;
  private static final int MOST_SAMPLED = 4096;
  private static final int MOST_EXAMPLES = 12;

  /** Whole wide ranges fold six pieces into one; a cache holds only some pieces, and folds less. */
  private static final double WIDE_PIECES_PER_KEY = 4;

  /** Folding narrow ranges passes the ports beside them, so it must save this share of the keys. */
  private static final double NARROW_SAVING = 0.1;

  private static final double[] WEIGHTED =
      IntStream.range(0, 2048).mapToDouble(n -> n == 0 ? 0 : n * log2(n)).toArray();

  /** The rules of one shape. */
  public static final class Bin {
    final Shape shape;

    /** Contains the shape of each rule; more than {@link #shape} only if some were rounded. */
    Shape span;

    /** The different keys that the rules give. */
    int keys;

    final List<Pattern> examples = new ArrayList<>();

    /** Its part of a sample that is drawn evenly from all keys. */
    final List<Pattern> sample = new ArrayList<>();

    /** The bin that it was rounded to, if it was. */
    Bin roundedTo;

    /** The slot of its class, once the planner has chosen. */
    public int slot;

    Bin(Shape shape) {
      this.shape = shape;
      this.span = shape;
    }

    /** How much harm rounding it could do: the more rules, and the wider they are, the more. */
    double weight() {
      return Math.scalb((double) keys, -shape.bits() / BITS_PER_HALVING);
    }
  }

  final Folding folding;

  public final List<Bin> bins;

  public final int keys;
  final int sampled;

  /** By slot of the table. */
  private final Bin[] binOfRule;

  public ShapeHistogram(RuleTable table, Traits traits, Lanes lanes) {
    folding = chooseFolding(table, traits);
    binOfRule = new Bin[table.slots()];
    Map<Shape, Bin> byShape = new LinkedHashMap<>();
    LongCounts folded = new LongCounts();
    int counted = 0;
    for (int slot = 0; slot < table.slots(); slot++) {
      Pattern rule = table.rule(slot);
      Shape shape = rule == null ? Shape.ANY : traits.shapeOf(rule, folding);
      if (shape.equals(Shape.ANY)) {
        continue;
      }
      Bin bin = byShape.computeIfAbsent(shape, Bin::new);
      binOfRule[slot] = bin;
      if (shape.mask().equals(rule.mask()) || folded.add(keyOf(rule, shape), 1) == 0) {
        bin.keys++;
        if (bin.examples.size() < MOST_EXAMPLES) {
          bin.examples.add(rule);
        }
        if (counted++ < MOST_SAMPLED) {
          bin.sample.add(rule);
        }
      }
    }
    keys = counted;
    sampled = Math.min(keys, MOST_SAMPLED);
    List<Bin> found = weightiestFirst(new ArrayList<>(byShape.values()));
    int limit = Math.clamp(keys / KEYS_PER_SHAPE, LOWER_SHAPE_LIMIT, UPPER_SHAPE_LIMIT);
    for (int step = 2; found.size() > limit; step *= 2) {
      found = roundLightest(found, limit - ROUNDED_SHAPES, lanes, step);
    }
    bins = found;
  }

  /** More than a routing table has, as in an access list. */
  public boolean hasManyShapes() {
    return bins.size() >= MANY_SHAPES;
  }

  /** The entropy of the keys' shapes, in bits. */
  double entropy() {
    double sum = 0;
    for (Bin bin : bins) {
      sum += weighted(bin.keys);
    }
    return keys == 0 ? 0 : (weighted(keys) - sum) / keys;
  }

  static double log2(double x) {
    return StrictMath.log(x) / StrictMath.log(2);
  }

  /** A count times its logarithm, of which entropies are made. */
  static double weighted(int keys) {
    return keys < WEIGHTED.length ? WEIGHTED[keys] : keys * log2(keys);
  }

  /** The bin that the rule in a slot of the table is planned as; null if it matches every key. */
  public Bin binOf(int slot) {
    Bin bin = binOfRule[slot];
    while (bin != null && bin.roundedTo != null) {
      bin = bin.roundedTo;
    }
    return bin;
  }

  private static Folding chooseFolding(RuleTable table, Traits traits) {
    List<Pattern> pieces = new ArrayList<>();
    for (int slot = 0; slot < table.slots(); slot++) {
      if (table.rule(slot) != null && traits.hasPortPrefix(table.rule(slot))) {
        pieces.add(table.rule(slot));
      }
    }
    Folding wideOnly = new Folding(true, false);
    List<Pattern> widePieces =
        pieces.stream()
            .filter(rule -> !traits.shapeOf(rule, wideOnly).mask().equals(rule.mask()))
            .toList();
    int wideKeys = keysOf(widePieces, traits, wideOnly);
    boolean wide = wideKeys > 0 && widePieces.size() >= WIDE_PIECES_PER_KEY * wideKeys;
    int before = pieces.size() - (wide ? widePieces.size() - wideKeys : 0);
    int saved = before - keysOf(pieces, traits, new Folding(wide, true));
    int allKeys = table.size() - pieces.size() + before;
    return new Folding(wide, saved > NARROW_SAVING * allKeys);
  }

  private static int keysOf(List<Pattern> rules, Traits traits, Folding folding) {
    LongCounts keys = new LongCounts(rules.size());
    rules.forEach(rule -> keys.add(keyOf(rule, traits.shapeOf(rule, folding)), 1));
    return keys.size();
  }

  private static long keyOf(Pattern rule, Shape shape) {
    long hash = shape.fingerprint();
    for (int i = 0; i < shape.mask().length(); i++) {
      hash = Hashing.combine(hash, rule.value(i) & shape.mask().word(i));
    }
    return hash;
  }

  private static List<Bin> weightiestFirst(List<Bin> bins) {
    bins.sort(Comparator.comparingDouble(bin -> -bin.weight()));
    return bins;
  }

  /** Cuts each lane of the lighter shapes into runs of so many bits, and keeps the whole ones. */
  private static List<Bin> roundLightest(List<Bin> bins, int kept, Lanes lanes, int step) {
    Map<Shape, Bin> byShape = new LinkedHashMap<>();
    bins.subList(0, kept).forEach(bin -> byShape.put(bin.shape, bin));
    for (Bin rare : bins.subList(kept, bins.size())) {
      Bin bin = byShape.computeIfAbsent(rounded(rare.shape, lanes, step), Bin::new);
      rare.roundedTo = bin;
      bin.span = bin.span.join(rare.span);
      bin.keys += rare.keys;
      bin.sample.addAll(rare.sample);
      rare.examples.stream().limit(MOST_EXAMPLES - bin.examples.size()).forEach(bin.examples::add);
    }
    return weightiestFirst(new ArrayList<>(byShape.values()));
  }

  private static Shape rounded(Shape shape, Lanes lanes, int step) {
    if (step > Long.SIZE) {
      return Shape.ANY;
    }
    long[] mask = new long[shape.mask().length()];
    for (Lane lane : lanes.all()) {
      if (lane.word() < mask.length) {
        mask[lane.word()] |= lane.wholeRuns(shape.mask().word(lane.word()), step);
      }
    }
    return new Shape(Mask.of(mask), shape.needs());
  }
}
