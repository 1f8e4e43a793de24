package io.bloomgate.filters.internal.gate.image;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.shape.MaskClass;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The classes of a plan, unpacked into the flat steps that a probe runs. Immutable.
 *
 * <p>The steps come in groups: one for an anchor, then one for each of its classes. A step hashes
 * two masked words of the key onto the hash before it, and may go on to further steps, which lie
 * after all the groups. A class starts from its anchor's hash, so it takes in only the words in
 * which the two differ.
 */
public final class Program {
  /** A step is its fields, two masks and a salt. */
  static final int STEP = 4;

  private static final int WORD_BITS = 8;
  private static final int WORD_ONES = (1 << WORD_BITS) - 1;
  private static final int COUNT_SHIFT = Traits.BITS;
  private static final int FIRST_WORD_SHIFT = COUNT_SHIFT + Byte.SIZE;
  private static final int SECOND_WORD_SHIFT = FIRST_WORD_SHIFT + WORD_BITS;
  private static final int NEXT_SHIFT = SECOND_WORD_SHIFT + WORD_BITS;

  /** The longest key, in words, whose every word a step can name. */
  public static final int MOST_KEY_WORDS = 1 << WORD_BITS;

  /** Ten rows of 64 gates make a salt, and four mask and salt the key. */
  private static final int GATES_PER_STEP = 14 * Long.SIZE;

  final long[] steps;
  final long[] traitTests;

  /** Where the groups end. */
  final int end;

  final long seed;

  /** Null unless the table is that simple. */
  final OneMask oneMask;

  private final int planBits;
  private final short[] anchorSteps;
  private final short[] classSteps;

  public Program(MaskClass[] bySlot, int planBits, Traits traits, long seed) {
    this.planBits = planBits;
    anchorSteps = new short[bySlot.length];
    classSteps = new short[bySlot.length];
    this.seed = seed;
    Map<Shape, List<Integer>> groups = new LinkedHashMap<>();
    int needs = 0;
    int classes = 0;
    for (int slot = 0; slot < bySlot.length; slot++) {
      if (bySlot[slot] != null) {
        groups.computeIfAbsent(bySlot[slot].anchor(), anchor -> new ArrayList<>()).add(slot);
        needs |= bySlot[slot].shape().needs();
        classes++;
      }
    }
    traitTests = traits.compile(needs);
    end = (groups.size() + classes) * STEP;
    Writer writer = new Writer(end);
    int at = 0;
    for (Map.Entry<Shape, List<Integer>> group : groups.entrySet()) {
      Shape anchor = group.getKey();
      int anchorAt = at;
      writer.write(at, anchor, Shape.ANY.mask(), group.getValue().size(), Hashing.mix(~seed));
      at += STEP;
      for (int slot : group.getValue()) {
        writer.write(
            at, bySlot[slot].shape(), anchor.mask(), bySlot[slot].hashes(), Hashing.mix(seed));
        anchorSteps[slot] = (short) anchorAt;
        classSteps[slot] = (short) at;
        at += STEP;
      }
    }
    steps = Arrays.copyOf(writer.steps, writer.length);
    oneMask = oneMaskOf(steps, seed);
  }

  /** The two steps of a table that has one mask within two words, with nothing left to decode. */
  record OneMask(
      int firstWord,
      int secondWord,
      long firstMask,
      long secondMask,
      long anchorSalt,
      long classSalt,
      long seed,
      int hashes) {
    long anchorHash(long[] key) {
      long first = (key[firstWord] & firstMask) ^ anchorSalt;
      return fold(fold(first, (key[secondWord] & secondMask) ^ seed), Hashing.GOLDEN);
    }

    long classHash(long anchorHash) {
      return fold(classSalt, anchorHash);
    }
  }

  private static OneMask oneMaskOf(long[] steps, long seed) {
    if (steps.length != 2 * STEP || steps[STEP + 1] != 0 || needs(steps[0]) != needs(steps[STEP])) {
      return null;
    }
    return new OneMask(
        firstWord(steps[0]),
        secondWord(steps[0]),
        steps[1],
        steps[2],
        steps[3],
        steps[STEP + 3],
        seed,
        count(steps[STEP]));
  }

  private static final class Writer {
    long[] steps;
    int length;

    Writer(int end) {
      steps = new long[end];
      length = end;
    }

    /** Writes the steps that hash the words in which a shape differs from what is hashed so far. */
    void write(int first, Shape shape, Mask hashed, int count, long seed) {
      int at = first;
      int terms = 0;
      steps[at] = shape.needs() | (long) count << COUNT_SHIFT;
      for (int word = 0; word < shape.mask().length(); word++) {
        long mask = shape.mask().word(word);
        if (mask == hashed.word(word)) {
          continue;
        }
        if (terms == 2) {
          steps = length < steps.length ? steps : Arrays.copyOf(steps, 2 * length);
          steps[at] |= (long) length << NEXT_SHIFT;
          at = length;
          length += STEP;
          terms = 0;
        }
        steps[at] |= (long) word << (terms == 0 ? FIRST_WORD_SHIFT : SECOND_WORD_SHIFT);
        steps[at + ++terms] = mask;
      }
      at = first;
      do {
        long fields = steps[at];
        steps[at + 3] =
            seed
                ^ saltOf(
                    shape.needs(),
                    firstWord(fields),
                    steps[at + 1],
                    secondWord(fields),
                    steps[at + 2]);
        at = next(fields);
      } while (at != 0);
    }
  }

  /**
   * Keeps the hashes of different shapes apart, with exclusive ors alone, so that no salt is
   * stored.
   */
  public static long saltOf(
      int needs, int firstWord, long firstMask, int secondWord, long secondMask) {
    long numbers =
        needs | (long) firstWord << FIRST_WORD_SHIFT | (long) secondWord << SECOND_WORD_SHIFT;
    return spread(firstMask ^ spread(secondMask ^ numbers));
  }

  /**
   * Turns each bit into nine scattered ones. Two masks often differ in one bit; if their salts did
   * too, a miss that is one bit away from a rule of the one would be found under the other.
   */
  private static long spread(long bits) {
    long once = bits ^ Long.rotateLeft(bits, 13) ^ Long.rotateLeft(bits, 37);
    return once ^ Long.rotateLeft(once, 7) ^ Long.rotateLeft(once, 22);
  }

  private static int firstWord(long fields) {
    return (int) (fields >>> FIRST_WORD_SHIFT) & WORD_ONES;
  }

  private static int secondWord(long fields) {
    return (int) (fields >>> SECOND_WORD_SHIFT) & WORD_ONES;
  }

  /**
   * Counts a chip's work on the group at a step, whose anchor applies: it reads the group's part of
   * the plan, and hashes for the anchor and for every class that applies.
   *
   * @return the hashes, or equations, of those classes together
   */
  int countGroup(int anchorAt, int traits, Operations counted) {
    int records = count(steps[anchorAt]) + 1;
    int hashed = 0;
    int multiplies = 0;
    int hashes = 0;
    for (int at = anchorAt; at < anchorAt + records * STEP; at += STEP) {
      if (applies(steps[at], traits)) {
        hashed++;
        hashes += at == anchorAt ? 0 : count(steps[at]);
        multiplies++;
        for (int more = next(steps[at]); more != 0; more = next(steps[more])) {
          multiplies++;
        }
      }
    }
    counted.read(planBits, planBits * STEP / end, records);
    counted.add(Operation.HASH, hashed);
    counted.add(Operation.MULTIPLY, multiplies);
    counted.add(Operation.GATE, (long) multiplies * GATES_PER_STEP);
    counted.add(Operation.CONSTANT_MULTIPLY, 1);
    return hashes;
  }

  /** Whether a key with these traits is to be asked for at this step. */
  static boolean applies(long fields, int traits) {
    return (needs(fields) & ~traits) == 0;
  }

  private static int needs(long fields) {
    return (int) fields & (1 << Traits.BITS) - 1;
  }

  /** The classes of an anchor's step, or the hashes of a class's. */
  static int count(long fields) {
    return (int) (fields >>> COUNT_SHIFT) & 0xff;
  }

  static long hash(long[] steps, int first, long[] key, long before) {
    long hash = hashOnce(steps, first, key, before);
    for (int at = next(steps[first]); at != 0; at = next(steps[at])) {
      hash = hashOnce(steps, at, key, hash);
    }
    return hash;
  }

  /** Regular keys come out of one multiplication too regular to choose words by. */
  public static long anchorHash(long[] steps, int first, long[] key, long seed) {
    return fold(hash(steps, first, key, seed), Hashing.GOLDEN);
  }

  public long anchorHash(int slot, long[] key) {
    return anchorHash(steps, anchorSteps[slot], key, seed);
  }

  public long classHash(int slot, long[] key, long anchorHash) {
    return hash(steps, classSteps[slot], key, anchorHash);
  }

  public int hashes(int slot) {
    return count(steps[classSteps[slot]]);
  }

  long digest() {
    return Hashing.hash(Hashing.hash(seed, traitTests), steps);
  }

  private static int next(long fields) {
    return (int) (fields >>> NEXT_SHIFT);
  }

  private static long hashOnce(long[] steps, int at, long[] key, long before) {
    long fields = steps[at];
    long first = key[firstWord(fields)] & steps[at + 1];
    long second = key[secondWord(fields)] & steps[at + 2];
    return fold(first ^ steps[at + 3], second ^ before);
  }

  /** Both halves of a 128-bit product. */
  public static long fold(long a, long b) {
    return Math.multiplyHigh(a, b) ^ (a * b);
  }
}
