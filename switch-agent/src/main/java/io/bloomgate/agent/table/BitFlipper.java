package io.bloomgate.agent.table;

import io.bloomgate.filters.Probe;
import io.bloomgate.rules.Keys;
import java.util.List;

/** Does to a filter what a fault in its memory would, for drills of the {@link FilterAudit}. */
public final class BitFlipper {
  private static final int MAX_WITNESSES = 16;

  private BitFlipper() {}

  /** Flips one bit so that some entry's packet is stopped, and tells whether any bit would do. */
  public static boolean breakFilter(FlowTable table) {
    List<long[]> witnesses =
        table.flows().entries().stream()
            .filter(entry -> !entry.isMiss())
            .limit(MAX_WITNESSES)
            .map(entry -> entry.pattern().toKey(Keys.WORDS))
            .toList();
    for (long[] words : table.flows().filterMemory()) {
      for (int i = 0; i < words.length; i++) {
        for (long left = words[i]; left != 0; left &= left - 1) {
          words[i] ^= Long.lowestOneBit(left);
          if (witnesses.stream().anyMatch(key -> !Probe.passed(table.flows().probe(key)))) {
            return true;
          }
          words[i] ^= Long.lowestOneBit(left);
        }
      }
    }
    return false;
  }
}
