package io.bloomgate.filters.internal.pipelined;

import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;

/**
 * Ahmadi and Wong, "K-Stage Pipelined Bloom Filter for Packet Classification": a Bloom filter of
 * 128-bit keys whose hashes run in {@link Stages}, so that most misses wake only the first few. It
 * serves one tuple, so it ignores a key's length.
 */
public final class PipelinedBloomFilter implements KeyFilter {
  private static final int PAPER_STAGES = 4;

  private final BloomBits bits;
  private final H3 family;

  /** For each stage, the hashes up to its end. */
  private final int[] stageEnds;

  private int room;

  /** A filter that is half full, and spent, after this many keys. */
  public PipelinedBloomFilter(int keys, Stages stages, long seed) {
    bits = BloomBits.holding(keys, stages.totalHashes(), seed);
    family = H3.of(stages.totalHashes(), seed);
    stageEnds = new int[stages.hashes().size()];
    for (int stage = 0, end = 0; stage < stageEnds.length; stage++) {
      end += stages.hashes().get(stage);
      stageEnds[stage] = end;
    }
    room = keys;
  }

  /** The paper's choice of four stages, for this many keys and some more. */
  public static PipelinedBloomFilter of(int keys, int hashes, long seed) {
    return new PipelinedBloomFilter(Prefixes.withRoom(keys), Stages.of(PAPER_STAGES, hashes), seed);
  }

  @Override
  public void add(long high, long low, int length) {
    for (int function = 0; function < bits.hashes(); function++) {
      bits.set(indexOf(function, high, low));
    }
    room--;
  }

  @Override
  public long probe(long high, long low, int length) {
    int passed = stagesPassed(high, low);
    return passed == stageEnds.length
        ? Cost.QUERY + bits.hashes() * Cost.ON_CHIP + Cost.PASSED
        : Cost.QUERY + stageEnds[passed] * Cost.ON_CHIP;
  }

  /** How many stages a key gets through. */
  int stagesPassed(long high, long low) {
    int function = 0;
    for (int stage = 0; stage < stageEnds.length; stage++) {
      for (; function < stageEnds[stage]; function++) {
        if (bits.bit(indexOf(function, high, low)) == 0) {
          return stage;
        }
      }
    }
    return stageEnds.length;
  }

  /** How many of all a key's bits are clear. */
  int zeros(long high, long low) {
    int zeros = 0;
    for (int function = 0; function < bits.hashes(); function++) {
      zeros += 1 - bits.bit(indexOf(function, high, low));
    }
    return zeros;
  }

  private int indexOf(int function, long high, long low) {
    return bits.indexOf((long) family.hash(function, high, low) << 32);
  }

  @Override
  public boolean isSpent() {
    return room <= 0;
  }

  @Override
  public long bits() {
    return bits.bits();
  }
}
