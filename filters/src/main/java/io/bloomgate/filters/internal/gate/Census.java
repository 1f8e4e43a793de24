package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.Lanes.Lane;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The rules of a moment, counted by shape and sampled: all that the planner looks at. */
final class Census {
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
      IntStream.range(0, 2048).mapToDouble(n -> n == 0 ? 0 : n * PlanSize.log2(n)).toArray();

  /** The rules of one shape. */
  static final class Kind {
    final Shape shape;

    /** Contains the shape of each rule; more than {@link #shape} only if some were rounded. */
    Shape span;

    /** The different keys that the rules give. */
    int keys;

    final List<Pattern> examples = new ArrayList<>();

    /** Its part of a sample that is drawn evenly from all keys. */
    final List<Pattern> sample = new ArrayList<>();

    /** The kind that it was rounded to, if it was. */
    Kind roundedTo;

    /** The slot of its class, once the planner has chosen. */
    int slot;

    Kind(Shape shape) {
      this.shape = shape;
      this.span = shape;
    }

    /** How much harm rounding it could do: the more rules, and the wider they are, the more. */
    double weight() {
      return Math.scalb((double) keys, -shape.bits() / BITS_PER_HALVING);
    }
  }

  final Folding folding;

  final List<Kind> kinds;

  final int keys;
  final int sampled;

  /** By slot of the book. */
  private final Kind[] kindOfRule;

  Census(RuleBook book, Traits traits, Lanes lanes) {
    folding = chooseFolding(book, traits);
    kindOfRule = new Kind[book.slots()];
    Map<Shape, Kind> byShape = new LinkedHashMap<>();
    Tally folded = new Tally();
    int counted = 0;
    for (int slot = 0; slot < book.slots(); slot++) {
      Pattern rule = book.rule(slot);
      Shape shape = rule == null ? Shape.ANY : traits.shapeOf(rule, folding);
      if (shape.equals(Shape.ANY)) {
        continue;
      }
      Kind kind = byShape.computeIfAbsent(shape, Kind::new);
      kindOfRule[slot] = kind;
      if (shape.mask().equals(rule.mask()) || folded.add(keyOf(rule, shape), 1) == 0) {
        kind.keys++;
        if (kind.examples.size() < MOST_EXAMPLES) {
          kind.examples.add(rule);
        }
        if (counted++ < MOST_SAMPLED) {
          kind.sample.add(rule);
        }
      }
    }
    keys = counted;
    sampled = Math.min(keys, MOST_SAMPLED);
    List<Kind> found = weightiestFirst(new ArrayList<>(byShape.values()));
    int limit = Math.clamp(keys / KEYS_PER_SHAPE, LOWER_SHAPE_LIMIT, UPPER_SHAPE_LIMIT);
    for (int step = 2; found.size() > limit; step *= 2) {
      found = roundLightest(found, limit - ROUNDED_SHAPES, lanes, step);
    }
    kinds = found;
  }

  /** More than a routing table has, as in an access list. */
  boolean hasManyShapes() {
    return kinds.size() >= MANY_SHAPES;
  }

  /** The entropy of the keys' shapes, in bits. */
  double entropy() {
    double sum = 0;
    for (Kind kind : kinds) {
      sum += weighted(kind.keys);
    }
    return keys == 0 ? 0 : (weighted(keys) - sum) / keys;
  }

  /** A count times its logarithm, of which entropies are made. */
  static double weighted(int keys) {
    return keys < WEIGHTED.length ? WEIGHTED[keys] : keys * PlanSize.log2(keys);
  }

  /** The kind that the rule in a slot of the book is planned as; null if it matches every key. */
  Kind kindOf(int slot) {
    Kind kind = kindOfRule[slot];
    while (kind != null && kind.roundedTo != null) {
      kind = kind.roundedTo;
    }
    return kind;
  }

  private static Folding chooseFolding(RuleBook book, Traits traits) {
    List<Pattern> pieces = new ArrayList<>();
    for (int slot = 0; slot < book.slots(); slot++) {
      if (book.rule(slot) != null && traits.hasPortPrefix(book.rule(slot))) {
        pieces.add(book.rule(slot));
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
    int allKeys = book.size() - pieces.size() + before;
    return new Folding(wide, saved > NARROW_SAVING * allKeys);
  }

  private static int keysOf(List<Pattern> rules, Traits traits, Folding folding) {
    Tally keys = new Tally(rules.size());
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

  private static List<Kind> weightiestFirst(List<Kind> kinds) {
    kinds.sort(Comparator.comparingDouble(kind -> -kind.weight()));
    return kinds;
  }

  /**
   * Cuts each lane of the lighter shapes down to a prefix whose length is a multiple of the step.
   */
  private static List<Kind> roundLightest(List<Kind> kinds, int kept, Lanes lanes, int step) {
    Map<Shape, Kind> byShape = new LinkedHashMap<>();
    kinds.subList(0, kept).forEach(kind -> byShape.put(kind.shape, kind));
    for (Kind rare : kinds.subList(kept, kinds.size())) {
      Kind kind = byShape.computeIfAbsent(rounded(rare.shape, lanes, step), Kind::new);
      rare.roundedTo = kind;
      kind.span = kind.span.join(rare.span);
      kind.keys += rare.keys;
      kind.sample.addAll(rare.sample);
      rare.examples.stream()
          .limit(MOST_EXAMPLES - kind.examples.size())
          .forEach(kind.examples::add);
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
        int length = lane.prefixLength(shape.mask().word(lane.word()));
        mask[lane.word()] |= lane.prefix(length == lane.width() ? length : length / step * step);
      }
    }
    return new Shape(Mask.of(mask), shape.needs());
  }
}
