package io.bloomgate.agent.table;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Keys;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Looks, a little at a time, for a filter whose memory has gone wrong, and rebuilds it from the
 * TCAM. Three things give one away: it stops a random packet of some entry; its digest moves while
 * its table stands still; or the sampled check of negatives has met a false one.
 */
public final class FilterAudit {
  private static final int ENTRIES_PER_STEP = 1_024;

  /** After a step it rests this many times as long, which keeps it under 0.5% of a core. */
  private static final int REST_FACTOR = 200;

  /** A step that the scheduler held up should not put the audit off for long. */
  private static final long LONGEST_REST = TimeUnit.SECONDS.toNanos(2);

  private static final long BETWEEN_ROUNDS = TimeUnit.SECONDS.toNanos(1);

  private final Tables tables;
  private final LongSupplier clock;
  private final Consumer<String> log;
  private final SplittableRandom random = new SplittableRandom();
  private final long[] key = Keys.empty();
  private long restUntil;
  private int nextTable;
  private FlowTable table;
  private List<FlowEntry> entries = List.of();
  private int nextEntry;

  public FilterAudit(Tables tables, LongSupplier clock, Consumer<String> log) {
    this.tables = tables;
    this.clock = clock;
    this.log = log;
    restUntil = clock.getAsLong();
  }

  /** Does a bounded piece of the work, if it is due. For the control thread. */
  public void step() {
    long start = clock.getAsLong();
    if (start - restUntil < 0) {
      return;
    }
    int budget = ENTRIES_PER_STEP;
    while (budget > 0 && (nextEntry < entries.size() || beginNextTable())) {
      budget--;
      if (nextEntry < entries.size() && isStopped(entries.get(nextEntry++))) {
        repair("it stops a packet that an entry matches");
      }
    }
    long end = clock.getAsLong();
    long rest = Math.min(LONGEST_REST, (end - start) * REST_FACTOR);
    restUntil = end + (budget > 0 ? Math.max(rest, BETWEEN_ROUNDS) : rest);
  }

  /** False at the end of a round. */
  private boolean beginNextTable() {
    entries = List.of();
    nextEntry = 0;
    while (nextTable < Tables.COUNT && tables.get(nextTable) == null) {
      nextTable++;
    }
    if (nextTable == Tables.COUNT) {
      nextTable = 0;
      return false;
    }
    table = tables.get(nextTable++);
    entries = List.copyOf(table.flows().entries());
    String fault = table.checkSinceLastAudit();
    if (fault != null) {
      repair(fault);
    }
    return true;
  }

  /** The entry may have left by now, which is why the TCAM is asked too. */
  private boolean isStopped(FlowEntry entry) {
    Pattern pattern = entry.pattern();
    for (int word = 0; word < key.length; word++) {
      key[word] = pattern.value(word) | (random.nextLong() & ~pattern.mask().word(word));
    }
    return !entry.isMiss() && table.flows().leavesOut(key);
  }

  private void repair(String fault) {
    table.repair();
    entries = List.of();
    log.accept("table " + table.id() + ": rebuilt the filter, as " + fault);
  }
}
