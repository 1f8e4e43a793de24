package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.List;

/** Packets made up from the rules, which stand in for the traffic that the filter never sees. */
final class TrialKeys {
  private static final int MOST = 512;

  private TrialKeys() {}

  /** A key within each of some evenly spaced rows, with random bits where the row has none. */
  static List<long[]> of(List<Row> rows, int words, long seed) {
    List<long[]> keys = new ArrayList<>();
    int count = Math.min(MOST, rows.size());
    for (int i = 0; i < count; i++) {
      long random = Hashing.combine(seed, i);
      Pattern rule = rows.get((int) ((long) i * rows.size() / count)).pattern;
      long[] key = new long[words];
      for (int word = 0; word < words; word++) {
        key[word] = rule.value(word) | (Hashing.combine(random, word) & ~rule.mask().word(word));
      }
      keys.add(key);
    }
    return keys;
  }
}
