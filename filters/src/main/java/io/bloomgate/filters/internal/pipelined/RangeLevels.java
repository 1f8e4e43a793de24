package io.bloomgate.filters.internal.pipelined;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Nesting levels for the ranges of one field. Those of a level never overlap, so a value is in at
 * most one of them. Single values share level 0. Any other range, from the widest down, takes the
 * first level that has room for it: for ranges that nest that is their depth, and ranges that
 * merely overlap get different ones.
 */
final class RangeLevels {
  /** The name of no range. */
  static final int OUTSIDE = -1;

  /** For each level, the last value of each range by its first, which also names the range. */
  private final List<TreeMap<Integer, Integer>> levels = new ArrayList<>(List.of(new TreeMap<>()));

  private final Map<TupleSpace.Range, Integer> levelOf = new HashMap<>();

  RangeLevels(Collection<TupleSpace.Range> ranges) {
    ranges.stream()
        .distinct()
        .sorted(Comparator.comparingInt(range -> range.first() - range.last()))
        .forEachOrdered(this::place);
  }

  private void place(TupleSpace.Range range) {
    int level = range.first() == range.last() ? 0 : 1;
    while (level < levels.size() && touches(levels.get(level), range)) {
      level++;
    }
    if (level == levels.size()) {
      levels.add(new TreeMap<>());
    }
    levels.get(level).put(range.first(), range.last());
    levelOf.put(range, level);
  }

  private static boolean touches(NavigableMap<Integer, Integer> level, TupleSpace.Range range) {
    Map.Entry<Integer, Integer> before = level.floorEntry(range.last());
    return before != null && before.getValue() >= range.first();
  }

  int levelOf(TupleSpace.Range range) {
    return levelOf.get(range);
  }

  /** For each level, the name of the range that holds a value, or {@link #OUTSIDE}. */
  int[] rangesOf(int value) {
    return levels.stream()
        .map(level -> level.floorEntry(value))
        .mapToInt(
            before -> before != null && before.getValue() >= value ? before.getKey() : OUTSIDE)
        .toArray();
  }
}
