package io.bloomgate.filters.internal.gate.image;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.List;

/**
 * Probes a blocked Bloom filter. An anchor's hash chooses a word of eight longs and one of those to
 * start from; a class's hash then chooses one bit in each long in turn. Words fill unevenly, and a
 * full one passes all who read it, so with {@code twoWords} the later half of a key's bits lie in a
 * second word, which the class's hash chooses. That is read only if the first half are all set.
 *
 * <p>The writer changes the longs in place, but never clears a bit that a held rule set, so a probe
 * needs no ordering among its reads.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
public record BloomImage(Program program, long[] longs, boolean twoWords) implements GateImage {
  public static final int LONGS_PER_WORD = Probe.WORD_BITS / Long.SIZE;
  public static final int MOST_HASHES = 16;

  private static final int BIT_CHOICE = 6;
  private static final int CHOICES_PER_HASH = Long.SIZE / BIT_CHOICE;

  /** So many bits are tested with no branch; they stop 15 of 16 probes. */
  private static final int FIRST_BITS = 4;

  @Override
  public int probe(long[] key, Operations counted) {
    long[] steps = program.steps;
    int traits = Traits.of(program.traitTests, key);
    int probe = Probe.of(false, 0);
    int groups = 0;
    for (int at = 0; at < program.end && !Probe.passed(probe); ) {
      int next = at + (Program.count(steps[at]) + 1) * Program.STEP;
      if (Program.applies(steps[at], traits)) {
        if (counted != null) {
          counted.select(program.countGroup(at, traits, counted), Long.SIZE);
        }
        long anchorHash = Program.anchorHash(steps, at, key, program.seed);
        probe += probeGroup(steps, at + Program.STEP, next, key, traits, anchorHash);
        groups++;
      }
      at = next;
    }
    if (counted != null) {
      int words = Probe.wordsRead(probe);
      counted.read((long) longs.length * Long.SIZE, Probe.WORD_BITS, words);
      counted.select(words * Probe.WORD_BITS, LONGS_PER_WORD);
      counted.add(Operation.CONSTANT_MULTIPLY, words - groups);
    }
    return probe;
  }

  /**
   * A table of one mask is probed in two passes. The first has no branch that depends on the keys,
   * so the reads of many overlap; the second finishes the few that it did not stop.
   */
  @Override
  public void probeAll(long[][] keys, int count, int[] probes) {
    Program.OneMask only = program.oneMask;
    if (only == null || only.hashes() < FIRST_BITS) {
      GateImage.super.probeAll(keys, count, probes);
      return;
    }
    long[] memory = longs;
    for (int i = 0; i < count; i++) {
      long anchorHash = only.anchorHash(keys[i]);
      int word = word(anchorHash, memory);
      probes[i] =
          firstBits(
                  only.classHash(anchorHash),
                  memory[longAt(word, anchorHash, 0)],
                  memory[longAt(word, anchorHash, 1)],
                  memory[longAt(word, anchorHash, 2)],
                  memory[longAt(word, anchorHash, 3)])
              | Probe.of(false, 1);
    }
    for (int i = 0; i < count; i++) {
      if (program.traitTests.length > 0
          && !Program.applies(program.steps[0], Traits.of(program.traitTests, keys[i]))) {
        probes[i] = Probe.of(false, 0);
      } else if (Probe.passed(probes[i])) {
        long anchorHash = only.anchorHash(keys[i]);
        long hash = only.classHash(anchorHash);
        probes[i] =
            Probe.of(false, 1)
                + probeRest(word(anchorHash, memory), anchorHash, hash, only.hashes());
      }
    }
  }

  /** 1 if the first four bits that a hash chooses are set in these longs, else 0. */
  private static int firstBits(long hash, long long0, long long1, long long2, long long3) {
    long set =
        (long0 >>> hash)
            & (long1 >>> (hash >>> BIT_CHOICE))
            & (long2 >>> (hash >>> (2 * BIT_CHOICE)))
            & (long3 >>> (hash >>> (3 * BIT_CHOICE)));
    return (int) set & 1;
  }

  private int probeGroup(
      long[] steps, int first, int end, long[] key, int traits, long anchorHash) {
    int word = word(anchorHash, longs);
    long long0 = longs[longAt(word, anchorHash, 0)];
    long long1 = longs[longAt(word, anchorHash, 1)];
    long long2 = longs[longAt(word, anchorHash, 2)];
    long long3 = longs[longAt(word, anchorHash, 3)];
    int probe = Probe.of(false, 1);
    for (int at = first; at < end && !Probe.passed(probe); at += Program.STEP) {
      long hash = Program.hash(steps, at, key, anchorHash);
      int hashes = Program.count(steps[at]);
      if ((firstBits(hash, long0, long1, long2, long3) != 0 || hashes < FIRST_BITS)
          && Program.applies(steps[at], traits)) {
        probe += probeRest(word, anchorHash, hash, hashes);
      }
    }
    return probe;
  }

  /** The verdict of the bits after the first four, and the second word if it is read. */
  private int probeRest(int word, long anchorHash, long hash, int hashes) {
    int half = inFirstWord(hashes, twoWords);
    boolean passed = allSet(word, anchorHash, hash, hashes < FIRST_BITS ? 0 : FIRST_BITS, half);
    return passed && half < hashes
        ? Probe.of(allSet(secondWord(hash, longs), anchorHash, hash, half, hashes), 1)
        : Probe.of(passed, 0);
  }

  private boolean allSet(int word, long anchorHash, long hash, int from, int to) {
    long set = 1;
    for (int i = from; i < to; i++) {
      set &= longs[longAt(word, anchorHash, i)] >>> bit(hash, i);
    }
    return set != 0;
  }

  /** How many of a key's bits lie in its anchor's word. */
  public static int inFirstWord(int hashes, boolean twoWords) {
    return twoWords ? Math.min(hashes, Math.max(FIRST_BITS, (hashes + 1) / 2)) : hashes;
  }

  private static int secondWord(long hash, long[] longs) {
    return word(Program.fold(hash, Hashing.GOLDEN), longs);
  }

  /** The long that holds a key's bit of this number, in whichever word. */
  public static int longOf(
      long[] longs, boolean twoWords, long anchorHash, long hash, int hashes, int number) {
    int word =
        number < inFirstWord(hashes, twoWords) ? word(anchorHash, longs) : secondWord(hash, longs);
    return longAt(word, anchorHash, number);
  }

  /** The first long of the word that an anchor's hash chooses. */
  public static int word(long anchorHash, long[] longs) {
    return Hashing.reduce(anchorHash, longs.length / LONGS_PER_WORD) * LONGS_PER_WORD;
  }

  private static int longAt(int word, long anchorHash, int number) {
    return word + ((int) anchorHash + number & LONGS_PER_WORD - 1);
  }

  /** Where in its long a key's bit of this number lies. */
  public static int bit(long hash, int number) {
    long choices =
        number < CHOICES_PER_HASH
            ? hash >>> (number * BIT_CHOICE)
            : (hash * Hashing.GOLDEN) >>> ((number - BIT_CHOICE) * BIT_CHOICE);
    return (int) choices & Long.SIZE - 1;
  }

  @Override
  public List<long[]> memoryArrays() {
    return List.of(longs);
  }

  @Override
  public List<FilterImage.Memory> memories() {
    return List.of(
        new FilterImage.Memory("words", Probe.WORD_BITS, longs.length / LONGS_PER_WORD, longs));
  }

  @Override
  public long digest() {
    return Hashing.hash(program.digest() + (twoWords ? 1 : 0), longs);
  }
}
