package io.bloomgate.filters.internal.pipelined;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Nesting levels for the ranges of one field. A range lies one level below the deepest wider range
 * that it touches, so those of a level never overlap, and a value is in at most one of them. For
 * ranges that nest these are the usual levels; ranges that merely overlap get different ones.
 */
final class RangeLevels {
  /** The name of no range. */
  static final int OUTSIDE = -1;

  /** For each level, the last value of each range by its first, which also names the range. */
  private final List<TreeMap<Integer, Integer>> levels = new ArrayList<>();

  private final Map<TupleSpace.Range, Integer> levelOf = new HashMap<>();

  RangeLevels(Collection<TupleSpace.Range> ranges) {
    ranges.stream()
        .distinct()
        .sorted(Comparator.comparingInt(range -> range.first() - range.last()))
        .forEachOrdered(this::place);
  }

  private void place(TupleSpace.Range range) {
    int level = levels.size();
    while (level > 0 && !touches(levels.get(level - 1), range)) {
      level--;
    }
    if (level == levels.size()) {
      levels.add(new TreeMap<>());
    }
    levels.get(level).put(range.first(), range.last());
    levelOf.put(range, level);
  }

  private static boolean touches(TreeMap<Integer, Integer> level, TupleSpace.Range range) {
    Map.Entry<Integer, Integer> before = level.floorEntry(range.last());
    return before != null && before.getValue() >= range.first();
  }

  int levelOf(TupleSpace.Range range) {
    return levelOf.get(range);
  }

  /** The name of the range of a level that holds a value, or {@link #OUTSIDE}. */
  int rangeOf(int level, int value) {
    Map.Entry<Integer, Integer> before = levels.get(level).floorEntry(value);
    return before != null && before.getValue() >= value ? before.getKey() : OUTSIDE;
  }
}
