package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import io.bloomgate.filters.internal.gate.shape.LongCounts;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.Collection;

/**
 * The on-chip bits that a list of shapes takes. Each lane has a dictionary of the masks that it
 * takes on, so a shape is one number with a digit per lane, and the numbers of a group are stored
 * sorted, in Elias-Fano form.
 */
final class PlanSize {
  /** The format, the count of words or entries, and the count of groups. */
  private static final int HEADER_BITS = 32;

  private static final int COUNT_BITS = 8;

  private final int dictionaryBits;

  /** The logarithm of how many shapes the dictionaries can spell. */
  private final double shapeBits;

  PlanSize(Lanes lanes, Collection<Shape> shapes) {
    int length = 0;
    LongCounts needs = new LongCounts();
    for (Shape shape : shapes) {
      length = Math.max(length, shape.mask().length());
      needs.add(shape.needs(), 1);
    }
    int bits = HEADER_BITS + lanes.all().size() + needs.size() * (Traits.BITS + 1);
    double digits = log2(Math.max(1, needs.size()));
    for (Lane lane : lanes.all()) {
      if (lane.word() < length) {
        LongCounts masks = new LongCounts();
        boolean prefixes = true;
        for (Shape shape : shapes) {
          long mask = shape.mask().word(lane.word()) & lane.bits();
          if (masks.add(mask, 1) == 0) {
            prefixes &= lane.prefixLength(mask) == Long.bitCount(mask);
          }
        }
        bits += masks.get(0) == shapes.size() ? 0 : dictionaryBits(lane, masks.size(), prefixes);
        digits += log2(masks.size());
      }
    }
    dictionaryBits = bits;
    shapeBits = digits;
  }

  /** Two bits for the form, then a bitmap of prefix lengths, a list of them, or a list of masks. */
  private static int dictionaryBits(Lane lane, int masks, boolean prefixes) {
    int lengthBits = Integer.SIZE - Integer.numberOfLeadingZeros(lane.width());
    int asLengths = Math.min(lane.width() + 1, masks * (lengthBits + 1));
    return 2 + (prefixes ? asLengths : masks * (lane.width() + 1));
  }

  /** The bits for this many classes, in this many groups. */
  int bits(int classes, int groups, MemoryKind memoryKind) {
    int hashCountBits = Integer.numberOfTrailingZeros(memoryKind.mostHashes);
    double list = Math.max(1.0, (double) classes / Math.max(1, groups));
    double perShape = Math.min(Math.ceil(shapeBits), Math.max(0, shapeBits - log2(list)) + 2);
    double perClass = perShape + hashCountBits;
    double perGroup = Math.ceil(shapeBits) + COUNT_BITS;
    return dictionaryBits + (int) Math.ceil(classes * perClass + groups * perGroup);
  }

  static double log2(double x) {
    return StrictMath.log(x) / StrictMath.log(2);
  }
}
