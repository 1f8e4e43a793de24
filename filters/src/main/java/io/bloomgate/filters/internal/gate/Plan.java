package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.internal.gate.Lanes.Lane;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The classes that rules are held under. The {@link Planner} makes one for the rules of a moment;
 * from then on it improvises, giving a new shape a class of its own while there is room, and
 * otherwise the nearest class that is safe for it. A class goes when its last rule does.
 */
final class Plan {
  /** Classes are numbered with one byte. */
  static final int SLOTS = 256;

  /** The most words that a lookup reads. */
  static final int MOST_WORDS_READ = 12;

  private static final int NONE = -1;

  /** Kept for the class that passes everything, which takes one bit on the chip. */
  private static final int OPEN_SLOT = SLOTS - 1;

  private static final MaskClass OPEN = new MaskClass(Shape.ANY, Shape.ANY, Shape.ANY, 1);

  final Folding folding;

  /** The words of the Bloom filter, or 0 for a packed list. */
  final int words;

  private final List<Lane> lanes;
  private final long room;
  private final int newHashes;
  private final MaskClass[] classes = new MaskClass[SLOTS];
  private final int[] rules = new int[SLOTS];
  private int slotsInUse;
  private int bits;
  private boolean full;
  private int version;

  /**
   * A plan that holds no rule yet.
   *
   * @param room the bits that the plan may grow to
   * @param newHashes the hashes of a class that is improvised
   */
  Plan(
      List<Lane> lanes,
      Folding folding,
      List<MaskClass> planned,
      int words,
      long room,
      int newHashes) {
    this.lanes = lanes;
    this.folding = folding;
    this.words = words;
    this.room = room;
    this.newHashes = newHashes;
    planned.forEach(one -> classes[slotsInUse++] = one);
    bits = bitsOf(lanes, planned, words > 0);
  }

  static int bitsOf(List<Lane> lanes, List<MaskClass> classes, boolean grouped) {
    Set<Shape> anchors = new LinkedHashSet<>();
    List<Shape> shapes = new ArrayList<>();
    for (MaskClass one : classes) {
      shapes.add(one.shape());
      if (grouped && anchors.add(one.anchor())) {
        shapes.add(one.anchor());
      }
    }
    return new PlanSize(lanes, shapes).bits(classes.size(), anchors.size());
  }

  /** The class in a slot, or null. */
  MaskClass at(int slot) {
    return classes[slot];
  }

  /** The on-chip bits that the classes take, at most. */
  int bits() {
    return bits;
  }

  /** Rises whenever a class comes or goes. */
  int version() {
    return version;
  }

  /** Whether it passes every key. */
  boolean isOpen() {
    return rules[OPEN_SLOT] > 0;
  }

  /** The bytes that only updates use: the count and the span of each class. */
  long shadowBytes() {
    long bytes = 0;
    for (MaskClass one : live()) {
      boolean spans = !one.span().equals(one.shape());
      bytes += Integer.BYTES + (spans ? (long) Long.BYTES * one.span().mask().length() : 0);
    }
    return bytes;
  }

  /** The classes that are probed. */
  List<MaskClass> live() {
    List<MaskClass> live = new ArrayList<>();
    for (int slot = 0; slot < slotsInUse; slot++) {
      if (classes[slot] != null) {
        live.add(classes[slot]);
      }
    }
    return live;
  }

  /** Whether the rules of a slot are stored; those that open the filter need not be. */
  static boolean stores(int slot) {
    return slot != OPEN_SLOT;
  }

  /** The slot of the class for one more rule of this shape. */
  int choose(Shape shape) {
    if (shape.equals(Shape.ANY)) {
      return OPEN_SLOT;
    }
    for (int slot = 0; slot < slotsInUse; slot++) {
      if (classes[slot] != null && classes[slot].shape().equals(shape)) {
        return slot;
      }
    }
    int slot = nearest(shape, true);
    slot = slot == NONE ? improvise(shape) : slot;
    slot = slot == NONE ? nearest(shape, false) : slot;
    return slot == NONE ? OPEN_SLOT : slot;
  }

  void hold(int slot) {
    if (rules[slot]++ == 0 && slot == OPEN_SLOT) {
      classes[slot] = OPEN;
      version++;
    }
  }

  void release(int slot) {
    if (--rules[slot] == 0) {
      classes[slot] = null;
      full = false;
      version++;
    }
  }

  private int nearest(Shape shape, boolean withinSpan) {
    int nearest = NONE;
    int mostBits = -1;
    for (int slot = 0; slot < slotsInUse; slot++) {
      MaskClass one = classes[slot];
      if (one != null
          && (!withinSpan || one.span().contains(shape))
          && shape.contains(one.shape())
          && one.shape().bits() > mostBits) {
        nearest = slot;
        mostBits = one.shape().bits();
      }
    }
    return nearest;
  }

  private int improvise(Shape shape) {
    int slot = 0;
    while (!full && slot < slotsInUse && classes[slot] != null) {
      slot++;
    }
    if (full || slot == OPEN_SLOT) {
      return NONE;
    }
    List<MaskClass> grown = live();
    MaskClass added = new MaskClass(shape, shape, anchorFor(shape, grown), newHashes);
    grown.add(added);
    int needed = bitsOf(lanes, grown, words > 0);
    if (needed > room) {
      full = true;
      return NONE;
    }
    bits = needed;
    classes[slot] = added;
    slotsInUse = Math.max(slotsInUse, slot + 1);
    version++;
    return slot;
  }

  /** The finest anchor in use that suits; else the shape itself, while a word can be spared. */
  private Shape anchorFor(Shape shape, List<MaskClass> live) {
    if (words == 0) {
      return Shape.ANY;
    }
    Set<Shape> anchors = new LinkedHashSet<>();
    live.forEach(one -> anchors.add(one.anchor()));
    Shape finest = Shape.ANY;
    int alongside = 0;
    for (Shape anchor : anchors) {
      alongside += anchor.equals(Shape.ANY) ? 0 : 1;
      if (shape.contains(anchor) && anchor.bits() > finest.bits()) {
        finest = anchor;
      }
    }
    return finest.equals(Shape.ANY) && alongside < MOST_WORDS_READ - 1 ? shape : finest;
  }
}
