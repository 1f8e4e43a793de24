package io.bloomgate.core.cache;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Keys;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;

/** The masks of the entries cut last, which are about those that a cache now holds. */
final class RecentMasks {
  /** A longer memory would know the masks no better, and be slower to search. */
  private static final int LONGEST_WINDOW = 4_096;

  /** A mask, and how many recent entries have it. */
  static final class Use {
    final Mask mask;
    final long[] words;
    final int bits;
    int count;

    private Use(Mask mask) {
      this.mask = mask;
      this.words = mask.toArray(Keys.WORDS);
      this.bits = MaskSearch.bits(words);
    }
  }

  private final int window;
  private final Map<Mask, Use> uses = new LinkedHashMap<>();
  private final Queue<Use> oldestFirst = new ArrayDeque<>();

  RecentMasks(int cacheEntries) {
    window = Math.min(LONGEST_WINDOW, cacheEntries);
  }

  /** How many entries are remembered. */
  int window() {
    return window;
  }

  Collection<Use> masks() {
    return uses.values();
  }

  int uses(long[] mask) {
    Use use = uses.get(Mask.of(mask));
    return use == null ? 0 : use.count;
  }

  /** Notes one more entry, and returns its mask as the object that all such entries share. */
  Mask use(long[] mask) {
    Use use = uses.computeIfAbsent(Mask.of(mask), Use::new);
    use.count++;
    oldestFirst.add(use);
    if (oldestFirst.size() > window) {
      Use oldest = oldestFirst.remove();
      if (--oldest.count == 0) {
        uses.remove(oldest.mask);
      }
    }
    return use.mask;
  }
}
