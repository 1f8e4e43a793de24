package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import io.bloomgate.filters.internal.gate.shape.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Shapes and keys as the planner's inner loops want them: only the words that some rule looks at,
 * and then the traits as one word more.
 */
final class Vectors {
  /** The lanes that some rule looks at, by their place in a vector. Each trait is one. */
  final List<Lane> lanes = new ArrayList<>();

  final int length;

  private final int[] words;
  private final int keyWords;

  Vectors(Lanes keyLanes, List<ShapeHistogram.Bin> bins) {
    Shape all = Shape.ANY;
    for (ShapeHistogram.Bin bin : bins) {
      all = all.contains(bin.shape) ? all : all.join(bin.shape);
    }
    Mask used = all.mask();
    keyWords = used.length();
    words = IntStream.range(0, keyWords).filter(word -> used.word(word) != 0).toArray();
    length = words.length + 1;
    for (Lane lane : keyLanes.all()) {
      if ((used.word(lane.word()) & lane.bits()) != 0) {
        lanes.add(new Lane(Arrays.binarySearch(words, lane.word()), lane.bits()));
      }
    }
    for (int needs = all.needs(); needs != 0; needs &= needs - 1) {
      lanes.add(new Lane(words.length, Integer.lowestOneBit(needs)));
    }
  }

  long[] maskOf(Shape shape) {
    long[] vector = new long[length];
    Arrays.setAll(vector, i -> i < words.length ? shape.mask().word(words[i]) : shape.needs());
    return vector;
  }

  long[] valueOf(long[] key, int traits) {
    long[] vector = new long[length];
    Arrays.setAll(vector, i -> i < words.length ? key[words[i]] : traits);
    return vector;
  }

  /** A rule's value, with every trait, so that it has those that its shape needs. */
  long[] valueOf(Pattern rule) {
    return valueOf(rule.toKey(keyWords), -1);
  }

  Shape shapeOf(long[] mask) {
    long[] key = new long[keyWords];
    for (int i = 0; i < words.length; i++) {
      key[words[i]] = mask[i];
    }
    return new Shape(Mask.of(key), (int) mask[words.length]);
  }

  static long[] meet(long[] a, long[] b) {
    long[] both = new long[a.length];
    Arrays.setAll(both, i -> a[i] & b[i]);
    return both;
  }

  static int commonBits(long[] a, long[] b) {
    int bits = 0;
    for (int i = 0; i < a.length; i++) {
      bits += Long.bitCount(a[i] & b[i]);
    }
    return bits;
  }
}
