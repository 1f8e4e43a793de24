package io.bloomgate.filters;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One row of a filter's picture, such as a segment.
 *
 * @param name what the row shows
 * @param fill for each of at most {@link #MAX_CELLS} stretches of it, the share in use
 */
public record FilterRow(String name, List<Double> fill) {
  public static final int MAX_CELLS = 256;

  public FilterRow {
    fill = List.copyOf(fill);
  }

  /** A row that shows the bits set in these words. */
  public static FilterRow ofBits(String name, long[] words) {
    return of(name, words.length, word -> Long.bitCount(words[word]) / (double) Long.SIZE);
  }

  /** A row of so many parts. If they are more than fit, each cell is the mean of several. */
  public static FilterRow of(String name, int parts, IntToDoubleFunction fillOfPart) {
    int cells = Math.min(parts, MAX_CELLS);
    return new FilterRow(
        name,
        IntStream.range(0, cells)
            .mapToObj(
                cell ->
                    IntStream.range(start(cell, cells, parts), start(cell + 1, cells, parts))
                        .mapToDouble(fillOfPart)
                        .average()
                        .orElseThrow())
            .toList());
  }

  private static int start(int cell, int cells, int parts) {
    return (int) ((long) cell * parts / cells);
  }
}
