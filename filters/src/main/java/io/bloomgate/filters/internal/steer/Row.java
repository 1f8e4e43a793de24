package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;
import java.util.List;

/** A rule in the TCAM. */
final class Row {
  /** The slot of a row for which the TCAM has no room. */
  static final int NOWHERE = -1;

  final Pattern pattern;
  final int priority;

  /** How often it was added and not removed. */
  int copies = 1;

  /** Its place in the filter's list of rows. */
  int index;

  /** Its place in the TCAM. */
  int slot = NOWHERE;

  Row(Pattern pattern, int priority) {
    this.pattern = pattern;
    this.priority = priority;
  }

  /** The bits of one word that each of these rows fixes. */
  static long fixedByAll(List<Row> rows, int word) {
    long fixed = -1L;
    for (Row row : rows) {
      fixed &= row.pattern.mask().word(word);
    }
    return fixed;
  }
}
