package io.bloomgate.filters.internal;

/** Seeded 64-bit hashing. Digests cross the wire, so these results must never change. */
public final class Hashing {
  /** 2^64 divided by the golden ratio. */
  public static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private Hashing() {}

  /** A bijection in which every input bit reaches every output bit (Stafford's variant 13). */
  public static long mix(long x) {
    x = (x ^ (x >>> 30)) * 0xbf58476d1ce4e5b9L;
    x = (x ^ (x >>> 27)) * 0x94d049bb133111ebL;
    return x ^ (x >>> 31);
  }

  /** Folds one more word into a running hash. */
  public static long combine(long hash, long word) {
    return mix((hash + GOLDEN) ^ word);
  }

  public static long hash(long seed, long[] words) {
    long hash = seed;
    for (long word : words) {
      hash = combine(hash, word);
    }
    return hash;
  }

  /** Maps the upper 32 bits of a hash evenly onto 0 to {@code range - 1}, with no division. */
  public static int reduce(long hash, int range) {
    return (int) (((hash >>> 32) * range) >>> 32);
  }
}
