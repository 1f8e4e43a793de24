package io.bloomgate.lab.bench.classify;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The peer: tuple space search (Srinivasan et al.) with priority sorting (Pfaff et al.). Each mask
 * has a hash table, and the search stops at the first table that cannot beat its best match.
 *
 * <p>It is made to be quick: built once, with no updates and no thread safety, in flat arrays, and
 * with a signature in each slot so that a probe that fails reads one word.
 */
final class TupleSpace {
  static final int NO_MATCH = -1;

  private static final int TUPLE_WORDS = 4;

  /** For each tuple: its top priority, two masks, and its first slot above its shift. */
  private final long[] tuples;

  /** The index of a chain of rules, above a signature of their hashes. */
  private final long[] slots;

  /** Chains in falling priority, each ended by null. */
  private final FiveFields[] chains;

  /** The rules must come in falling priority. */
  TupleSpace(List<FiveFields> rules) {
    Map<List<Long>, List<FiveFields>> byMask = new LinkedHashMap<>();
    for (FiveFields rule : rules) {
      byMask.computeIfAbsent(List.of(rule.mask0(), rule.mask1()), k -> new ArrayList<>()).add(rule);
    }
    tuples = new long[byMask.size() * TUPLE_WORDS];
    slots = new long[byMask.values().stream().mapToInt(members -> 1 << slotBits(members)).sum()];
    List<FiveFields> chained = new ArrayList<>();
    int at = 0;
    int firstSlot = 0;
    for (List<FiveFields> members : byMask.values()) {
      int shift = Long.SIZE - 5 - slotBits(members);
      tuples[at++] = members.getFirst().priority();
      tuples[at++] = members.getFirst().mask0();
      tuples[at++] = members.getFirst().mask1();
      tuples[at++] = (long) firstSlot << 32 | shift;
      fill(members, firstSlot, shift, chained);
      firstSlot += 1 << slotBits(members);
    }
    chained.add(null);
    chains = chained.toArray(new FiveFields[0]);
  }

  private static int slotBits(List<FiveFields> members) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(2 * members.size() - 1);
  }

  private void fill(List<FiveFields> members, int firstSlot, int shift, List<FiveFields> chained) {
    List<FiveFields> bySlot = new ArrayList<>(members);
    bySlot.sort(
        Comparator.comparingLong(rule -> hash(rule.value0(), rule.value1()) >>> shift >>> 5));
    for (FiveFields rule : bySlot) {
      long place = hash(rule.value0(), rule.value1()) >>> shift;
      int slot = firstSlot + (int) (place >>> 5);
      if (slots[slot] == 0) {
        chained.add(null);
        slots[slot] = (long) chained.size() << 32;
      }
      slots[slot] |= 1L << (place & 31);
      chained.add(rule);
    }
  }

  private static long hash(long word0, long word1) {
    return ((word1 ^ word1 >>> 32) * 0x9e3779b97f4a7c15L ^ word0) * 0xbf58476d1ce4e5b9L;
  }

  int tupleCount() {
    return tuples.length / TUPLE_WORDS;
  }

  /** The winner's priority, or {@link #NO_MATCH}. */
  int lookup(long word0, long word1) {
    int best = NO_MATCH;
    for (int at = 0; at < tuples.length && tuples[at] > best; at += TUPLE_WORDS) {
      long where = tuples[at + 3];
      long place = hash(word0 & tuples[at + 1], word1 & tuples[at + 2]) >>> where;
      long slot = slots[(int) (where >>> 32) + (int) (place >>> 5)];
      if (((int) slot >>> (int) place & 1) != 0) {
        for (int i = (int) (slot >>> 32); chains[i] != null && chains[i].priority() > best; i++) {
          best = chains[i].matches(word0, word1) ? chains[i].priority() : best;
        }
      }
    }
    return best;
  }
}
