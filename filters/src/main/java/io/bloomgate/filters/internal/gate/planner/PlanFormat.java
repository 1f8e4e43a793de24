package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import io.bloomgate.filters.internal.gate.shape.MaskClass;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;

/**
 * How a plan lies on the chip; docs/gate.md has it field by field. Every shape is a record of one
 * width, which a lookup can use as it reads it. If a lane's masks are the prefixes of 16, 22 and 24
 * bits, a bitmap says so once, and a record picks one of the three with two bits.
 */
final class PlanFormat {
  private static final int COUNT_BITS = 8;
  private static final int BLOCKS_BITS = 22;

  /** Three flags, and its counts of blocks, groups and sets of needs. */
  private static final int HEADER_BITS = 3 + BLOCKS_BITS + 2 * COUNT_BITS;

  /**
   * A lane that some shape looks at.
   *
   * @param lengths those of its prefixes; null if some mask is no prefix, and records hold it whole
   */
  private record UsedLane(Lane lane, BitSet lengths) {
    int recordBits() {
      return lengths == null ? lane.width() : BitWriter.widthOf(lengths.cardinality() - 1L);
    }

    long digit(Shape shape) {
      long mask = shape.mask().word(lane.word());
      return lengths == null
          ? Long.compress(mask, lane.bits())
          : lengths.get(0, lane.prefixLength(mask)).cardinality();
    }
  }

  private final Lanes lanes;
  private final List<UsedLane> used = new ArrayList<>();
  private final List<Integer> needs;
  private int dictionaryBits;
  private int recordBits;

  PlanFormat(Lanes lanes, Collection<Shape> shapes) {
    this.lanes = lanes;
    needs = shapes.stream().map(Shape::needs).distinct().sorted().toList();
    dictionaryBits = HEADER_BITS + lanes.all().size() + needs.size() * Traits.BITS;
    recordBits = needsBits();
    int words = shapes.stream().mapToInt(shape -> shape.mask().length()).max().orElse(0);
    for (Lane lane : lanes.all()) {
      BitSet lengths = new BitSet();
      boolean prefixes = true;
      for (Shape shape : lane.word() < words ? shapes : List.<Shape>of()) {
        long mask = shape.mask().word(lane.word()) & lane.bits();
        lengths.set(Long.bitCount(mask));
        prefixes &= lane.prefixLength(mask) == Long.bitCount(mask);
      }
      if (lengths.length() > 1) {
        used.add(new UsedLane(lane, prefixes ? lengths : null));
        dictionaryBits += 1 + (prefixes ? lane.width() + 1 : 0);
        recordBits += used.getLast().recordBits();
      }
    }
  }

  private int needsBits() {
    return BitWriter.widthOf(Math.max(0, needs.size() - 1));
  }

  /** The length of a plan with this many classes, in this many groups. */
  int bits(int classes, int groups, MemoryKind kind) {
    return dictionaryBits
        + classes * (recordBits + hashesBits(kind))
        + groups * (recordBits + COUNT_BITS);
  }

  private static int hashesBits(MemoryKind kind) {
    return BitWriter.widthOf(kind.mostHashes - 1L);
  }

  /** Writes a plan whose shapes are those that this was made for. */
  BitWriter write(Plan plan, Collection<List<MaskClass>> groups) {
    BitWriter out = new BitWriter().put(plan.isOpen()).put(plan.memoryKind == MemoryKind.RIBBON);
    out.put(plan.twoWords)
        .put(plan.blocks, BLOCKS_BITS)
        .put(groups.size(), COUNT_BITS)
        .put(needs.size(), COUNT_BITS);
    needs.forEach(traits -> out.put(traits, Traits.BITS));
    lanes.all().forEach(lane -> out.put(used.stream().anyMatch(one -> one.lane.equals(lane))));
    for (UsedLane one : used) {
      out.put(one.lengths != null);
      for (int length = 0; one.lengths != null && length <= one.lane.width(); length++) {
        out.put(one.lengths.get(length));
      }
    }
    for (List<MaskClass> group : groups) {
      put(out, group.getFirst().anchor()).put(group.size(), COUNT_BITS);
      group.forEach(
          one -> put(out, one.shape()).put(one.hashes() - 1, hashesBits(plan.memoryKind)));
    }
    return out;
  }

  private BitWriter put(BitWriter out, Shape shape) {
    used.forEach(one -> out.put(one.digit(shape), one.recordBits()));
    return out.put(needs.indexOf(shape.needs()), needsBits());
  }
}
