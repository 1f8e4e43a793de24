package io.bloomgate.tables.classify;

import io.bloomgate.filters.Pattern;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds a {@link TupleTree}'s entries that share a key with a pattern. In each table it tries every
 * value of the hashed bits that the pattern leaves free, or every slot if those are fewer.
 */
final class OverlapSearch {
  private final TreeMemory store;
  private final Pattern pattern;
  private final int leastPriority;
  private final List<Entry> found = new ArrayList<>();

  private OverlapSearch(TreeMemory store, Pattern pattern, int leastPriority) {
    this.store = store;
    this.pattern = pattern;
    this.leastPriority = leastPriority;
  }

  static List<Entry> find(TreeMemory store, Pattern pattern, int leastPriority) {
    OverlapSearch search = new OverlapSearch(store, pattern, leastPriority);
    search.visit(TreeImage.ROOT);
    return search.found;
  }

  private void visit(int slot) {
    if (store.slot(slot) == 0) {
      return;
    }
    for (Step step : store.read(slot)) {
      if (step.priority() < leastPriority) {
        return;
      } else if (step.isTable()) {
        slotsOf(step).forEach(this::visit);
      } else if (pattern.overlaps(step.entry().pattern())) {
        found.add(step.entry());
      }
    }
  }

  private IntStream slotsOf(Step table) {
    int wordA = Step.wordA(table.head());
    int wordB = Step.wordB(table.head());
    long freeA = table.maskA() & ~pattern.mask().word(wordA);
    long freeB = table.maskB() & ~pattern.mask().word(wordB);
    int free = Long.bitCount(freeA) + Long.bitCount(freeB);
    int first = Step.firstSlot(table.fourth());
    int slots = Step.slotCount(table.fourth());
    if (free >= Integer.numberOfTrailingZeros(slots)) {
      return IntStream.range(first, first + slots);
    }
    long a = pattern.value(wordA) & table.maskA();
    long b = pattern.value(wordB) & table.maskB();
    return IntStream.range(0, 1 << free)
        .map(
            bits -> {
              long someA = a | Long.expand(bits, freeA);
              long someB = b | Long.expand(bits >>> Long.bitCount(freeA), freeB);
              return table.slotAt(Step.hash(someA, someB, table.third()) >>> table.fourth());
            })
        .distinct();
  }
}
