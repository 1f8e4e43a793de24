package io.bloomgate.filters;

import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.internal.BitWriter;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.image.Program;
import io.bloomgate.filters.internal.gate.image.Ribbon;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Answers lookups from an image of {@code gate} alone, reading its plan anew for each. It shares
 * with the filter only what a chip has wired in: the lanes, the traits and the hash functions.
 */
final class GateInterpreter {
  private final FilterImage image;
  private final KeyLayout layout;
  private final long seed;
  private final Memory plan;
  private final List<Integer> needs = new ArrayList<>();

  /** For each lane in use, its prefix lengths; none if records hold its masks whole. */
  private final Map<Lane, List<Integer>> lengths = new LinkedHashMap<>();

  private int at;
  private boolean twoWords;

  GateInterpreter(FilterImage image, KeyLayout layout, long seed) {
    this.image = image;
    this.layout = layout;
    this.seed = Hashing.combine(0, seed);
    plan = image.memory("plan");
  }

  /** Counts the multiplications of the plan's hashes. */
  boolean passes(long[] key, Operations counted) {
    at = 0;
    boolean open = next(1) == 1;
    if (open || plan.depth() == 1) {
      return open;
    }
    boolean ribbon = next(1) == 1;
    twoWords = next(1) == 1;
    int blocks = (int) next(22);
    long groups = next(8);
    readDictionaries();
    int traits = Traits.of(new Traits(layout).compile(-1), key);
    boolean passes = false;
    for (int group = 0; group < groups && !passes; group++) {
      Shape anchor = nextShape();
      boolean asked = (anchor.needs() & ~traits) == 0;
      long hash = asked ? hash(key, anchor, Mask.of(), seed, Hashing.mix(~seed), counted) : 0;
      long anchorHash = Program.fold(hash, Hashing.GOLDEN);
      int block = Hashing.reduce(anchorHash, blocks);
      for (long left = next(8); left > 0; left--) {
        Shape shape = nextShape();
        int hashes = 1 + (int) next(ribbon ? 2 : 4);
        if (asked && (shape.needs() & ~traits) == 0) {
          hash = hash(key, shape, anchor.mask(), anchorHash, Hashing.mix(seed), counted);
          passes |=
              ribbon ? inRibbon(block, hash, hashes) : inWords(block, anchorHash, hash, hashes);
        }
      }
    }
    if (!passes && at != plan.depth()) {
      throw new AssertionError("the plan ends after " + at + " of its " + plan.depth() + " bits");
    }
    return passes;
  }

  private long next(int width) {
    at += width;
    return bits(plan, at - width, width);
  }

  private static long bits(Memory memory, int from, int width) {
    return IntStream.range(0, width).mapToLong(i -> memory.word(from + i) << i).sum();
  }

  private void readDictionaries() {
    needs.clear();
    lengths.clear();
    for (long left = next(8); left > 0; left--) {
      needs.add((int) next(Traits.BITS));
    }
    for (Lane lane : Lanes.of(layout).all()) {
      if (next(1) == 1) {
        lengths.put(lane, new ArrayList<>());
      }
    }
    lengths.forEach(
        (lane, list) -> {
          boolean prefixes = next(1) == 1;
          for (int length = 0; prefixes && length <= lane.width(); length++) {
            if (next(1) == 1) {
              list.add(length);
            }
          }
        });
  }

  private Shape nextShape() {
    long[] mask = new long[layout.words()];
    lengths.forEach(
        (lane, list) ->
            mask[lane.word()] |=
                list.isEmpty()
                    ? Long.expand(next(lane.width()), lane.bits())
                    : lane.prefix(pick(list)));
    return new Shape(Mask.of(mask), pick(needs));
  }

  private int pick(List<Integer> list) {
    return list.get((int) next(BitWriter.widthOf(list.size() - 1L)));
  }

  /** Takes in, two at a time, the words in which a shape differs from what is hashed already. */
  private long hash(
      long[] key, Shape shape, Mask hashed, long before, long salt, Operations counted) {
    Mask mask = shape.mask();
    int[] words =
        IntStream.range(0, layout.words()).filter(i -> mask.word(i) != hashed.word(i)).toArray();
    long hash = before;
    for (int i = 0; i == 0 || i < words.length; i += 2) {
      int first = i < words.length ? words[i] : 0;
      int second = i + 1 < words.length ? words[i + 1] : 0;
      long firstMask = i < words.length ? mask.word(first) : 0;
      long secondMask = i + 1 < words.length ? mask.word(second) : 0;
      long own = salt ^ Program.saltOf(shape.needs(), first, firstMask, second, secondMask);
      hash = Program.fold((key[first] & firstMask) ^ own, (key[second] & secondMask) ^ hash);
      counted.add(Operation.MULTIPLY, 1);
    }
    return hash;
  }

  private boolean inWords(int first, long anchorHash, long hash, int hashes) {
    for (int i = 0; i < hashes; i++) {
      int second =
          Hashing.reduce(Program.fold(hash, Hashing.GOLDEN), image.memory("words").depth());
      int word = !twoWords || i < 4 || 2 * i < hashes ? first : second;
      long choices = i < 10 ? hash >>> (6 * i) : (hash * Hashing.GOLDEN) >>> (6 * (i - 6));
      if (!image.memory("words").bit(word, (int) (((anchorHash + i) & 7) * 64 + (choices & 63)))) {
        return false;
      }
    }
    return true;
  }

  private boolean inRibbon(int block, long hash, int equations) {
    int rows = rowsBefore(block + 1) - rowsBefore(block);
    int start = startOf(block);
    int length = startOf(block + 1) - start;
    if (rows == 0 || length < 3 * rows) {
      return rows > 0;
    }
    int width = Math.min(64, rows);
    for (int number = 0; number < equations; number++) {
      long equation = Ribbon.equation(Ribbon.key(hash, equations), number, rows);
      int first = Ribbon.firstRow(equation, rows);
      for (int column = 0; column * rows + first + width <= length; column++) {
        long window = bits(image.memory("blocks"), start + column * rows + first, width);
        if (Long.bitCount(window & equation) % 2 != (Ribbon.parities(equation) >>> column & 1)) {
          return false;
        }
      }
    }
    return true;
  }

  private int rowsBefore(int block) {
    return block == 0 ? 0 : (int) image.memory("directory").word(block - 1);
  }

  private int startOf(int block) {
    Memory shape = image.memory("columns");
    int longerRows = (int) shape.field(0, 10, (int) shape.field(0, 5, 5));
    return (int) shape.field(0, 0, 5) * rowsBefore(block) + Math.min(rowsBefore(block), longerRows);
  }
}
