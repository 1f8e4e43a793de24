package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.gate.image.BloomImage;
import io.bloomgate.filters.internal.gate.shape.Folding;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.MaskClass;
import io.bloomgate.filters.internal.gate.shape.Shape;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The classes that rules are held under. The {@link ClassPlanner} makes one for the rules of a
 * moment; from then on it improvises, giving a new shape a class of its own or the nearest class
 * that is safe for it. The less room is left, the farther it looks. A class goes when its last rule
 * does.
 */
public final class Plan {
  /** Classes are numbered with one byte. */
  public static final int SLOTS = 256;

  /** Kept for the rules that open the filter, which are not stored, and take one bit in all. */
  public static final int OPEN_SLOT = SLOTS - 1;

  private static final int NONE = -1;
  private static final int USUAL_CLASS_BITS = 20;

  /** With room for fewer classes than this, a rule gives up a bit for each one that is lacking. */
  private static final int PLENTY = 32;

  public final Folding folding;
  public final MemoryKind memoryKind;

  /** The words or ribbon blocks of the memory; with none, every rule opens the filter. */
  public final int blocks;

  public final boolean twoWords;

  private final Lanes lanes;
  private final long room;
  private final int newHashes;
  private final int plannedAnchors;
  private final MaskClass[] classes = new MaskClass[SLOTS];
  private final int[] rules = new int[SLOTS];
  private final int[] classesByHashes = new int[BloomImage.MOST_HASHES + 1];
  private int slotsInUse;
  private int size;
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
      Lanes lanes,
      Folding folding,
      List<MaskClass> planned,
      MemoryKind memoryKind,
      int blocks,
      long room,
      int newHashes) {
    this.lanes = lanes;
    this.folding = folding;
    this.memoryKind = memoryKind;
    this.blocks = blocks;
    twoWords = usesTwoWords(planned.size());
    this.room = room;
    this.newHashes = newHashes;
    plannedAnchors = anchorsOf(planned).size();
    planned.forEach(one -> put(slotsInUse, one));
    bits = bitsOf(lanes, planned, memoryKind);
  }

  /** A table of one mask has no crowding to even out, and is quicker with one word for a key. */
  static boolean usesTwoWords(int classes) {
    return classes > 1;
  }

  static int bitsOf(Lanes lanes, List<MaskClass> classes, MemoryKind memoryKind) {
    return formatOf(lanes, classes).bits(classes.size(), anchorsOf(classes).size(), memoryKind);
  }

  private static PlanFormat formatOf(Lanes lanes, List<MaskClass> classes) {
    List<Shape> shapes = new ArrayList<>(anchorsOf(classes));
    classes.forEach(one -> shapes.add(one.shape()));
    return new PlanFormat(lanes, shapes);
  }

  private static Set<Shape> anchorsOf(List<MaskClass> classes) {
    Set<Shape> anchors = new LinkedHashSet<>();
    classes.forEach(one -> anchors.add(one.anchor()));
    return anchors;
  }

  /** The class in a slot, or null. */
  public MaskClass at(int slot) {
    return classes[slot];
  }

  /** The class in each slot, or null. Not to be changed. */
  public MaskClass[] bySlot() {
    return classes;
  }

  /** The on-chip bits that the classes take, at most. */
  public int bits() {
    return bits;
  }

  /** The plan as a chip holds it. With no memory to look in, it is the one bit that opens it. */
  public FilterImage.Memory toMemory() {
    Map<Shape, List<MaskClass>> groups = new LinkedHashMap<>();
    live()
        .forEach(one -> groups.computeIfAbsent(one.anchor(), anchor -> new ArrayList<>()).add(one));
    BitWriter out =
        blocks == 0
            ? new BitWriter().put(isOpen())
            : formatOf(lanes, live()).write(this, groups.values());
    return out.toMemory("plan", 1, out.length());
  }

  /** Rises whenever a class comes or goes. */
  public int version() {
    return version;
  }

  /** Whether it passes every key. */
  public boolean isOpen() {
    return rules[OPEN_SLOT] > 0;
  }

  /** For each number of hashes, how many classes have it. Not to be changed. */
  public int[] classesByHashes() {
    return classesByHashes;
  }

  /** The bytes that only updates use: each class's count, and the words in which it spans more. */
  public long shadowBytes() {
    long bytes = 0;
    for (MaskClass one : live()) {
      bytes += Integer.BYTES;
      for (int i = 0; i < one.span().mask().length(); i++) {
        bytes += one.span().mask().word(i) == one.shape().mask().word(i) ? 0 : Long.BYTES;
      }
    }
    return bytes;
  }

  /** The classes that are probed. */
  List<MaskClass> live() {
    List<MaskClass> live = new ArrayList<>(size + 1);
    for (int slot = 0; slot < slotsInUse; slot++) {
      if (classes[slot] != null) {
        live.add(classes[slot]);
      }
    }
    return live;
  }

  /** The slot of the class for one more rule of this shape. */
  public int choose(Shape shape) {
    if (shape.equals(Shape.ANY) || blocks == 0) {
      return OPEN_SLOT;
    }
    for (int slot = 0; slot < slotsInUse; slot++) {
      if (classes[slot] != null && classes[slot].shape().equals(shape)) {
        return slot;
      }
    }
    int slot = nearest(shape, true);
    if (slot != NONE) {
      return slot;
    }
    int nearest = nearest(shape, false);
    int free = (int) Math.min(OPEN_SLOT - size, (room - bits) / USUAL_CLASS_BITS);
    int lacking = Math.min(PLENTY, size) - free;
    if (nearest != NONE && shape.bits() - classes[nearest].shape().bits() <= lacking) {
      return nearest;
    }
    slot = improvise(shape);
    return slot != NONE ? slot : nearest != NONE ? nearest : OPEN_SLOT;
  }

  public void hold(int slot) {
    rules[slot]++;
  }

  public void release(int slot) {
    if (--rules[slot] == 0 && slot != OPEN_SLOT) {
      classesByHashes[classes[slot].hashes()]--;
      classes[slot] = null;
      size--;
      full = false;
      version++;
    }
  }

  private void put(int slot, MaskClass added) {
    classes[slot] = added;
    classesByHashes[added.hashes()]++;
    slotsInUse = Math.max(slotsInUse, slot + 1);
    size++;
    version++;
  }

  private int nearest(Shape shape, boolean withinSpan) {
    int nearest = NONE;
    int mostBits = -1;
    for (int slot = 0; slot < slotsInUse; slot++) {
      MaskClass one = classes[slot];
      if (one != null
          && shape.contains(one.shape())
          && (!withinSpan || one.span().contains(shape))
          && one.shape().bits() > mostBits) {
        nearest = slot;
        mostBits = one.shape().bits();
      }
    }
    return nearest;
  }

  private int improvise(Shape shape) {
    if (full || size == OPEN_SLOT) {
      return NONE;
    }
    List<MaskClass> grown = live();
    MaskClass added = new MaskClass(shape, shape, anchorFor(shape, anchorsOf(grown)), newHashes);
    grown.add(added);
    int needed = bitsOf(lanes, grown, memoryKind);
    if (needed > room) {
      full = true;
      return NONE;
    }
    bits = needed;
    int slot = 0;
    while (classes[slot] != null) {
      slot++;
    }
    put(slot, added);
    return slot;
  }

  /** The finest anchor in use that suits; else the shape itself, while a read can be spared. */
  private Shape anchorFor(Shape shape, Set<Shape> anchors) {
    Shape finest = Shape.ANY;
    for (Shape anchor : anchors) {
      finest = shape.contains(anchor) && anchor.bits() > finest.bits() ? anchor : finest;
    }
    // The last anchor is kept for the one that suits every shape.
    int most = Math.max(memoryKind.usualAnchors, plannedAnchors) + Anchoring.SPARE_ANCHORS;
    boolean spare = anchors.size() + (anchors.contains(Shape.ANY) ? 0 : 1) < most;
    return finest.equals(Shape.ANY) && spare ? shape : finest;
  }
}
