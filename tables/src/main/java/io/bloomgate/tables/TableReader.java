package io.bloomgate.tables;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.TableShape;
import io.bloomgate.tables.energy.Usage;
import java.lang.invoke.VarHandle;

/** One thread's way into a {@link FilteredTable}, and that thread's counters. */
public final class TableReader<E extends Entry> {
  private final FilteredTable<E> table;
  private final int auditEvery;
  private int negativesSinceAudit;

  // Only the owner writes these; a report may read them a moment late.
  private final long[] counts = new long[LookupCounter.ALL.size()];
  private final Operations done = new Operations();
  private final Operations baseline = new Operations();

  TableReader(FilteredTable<E> table, int auditEvery) {
    this.table = table;
    this.auditEvery = auditEvery;
  }

  /** The winning entry, else the table-miss entry, else null. Allocates nothing. */
  public E lookup(long[] key) {
    boolean auditDue = negativesSinceAudit + 1 == auditEvery;
    while (true) {
      long version = table.version();
      FilteredTable.Stages<E> stages = table.stages();
      int probe = stages.filter().probe(key, done);
      E hit = Probe.passed(probe) || auditDue ? stages.classifier().lookup(key) : null;
      if (hit != null && !Probe.passed(probe)) {
        // The rule may have come between the probe and the search, which is no false negative.
        VarHandle.acquireFence();
        probe = stages.filter().probe(key);
        VarHandle.acquireFence();
        hit = stages.classifier().lookup(key);
      }
      E answer = hit != null ? hit : table.missEntry();
      VarHandle.acquireFence();
      if (table.version() == version) {
        count(probe, hit != null, auditDue);
        return answer;
      }
    }
  }

  private void count(int probe, boolean hit, boolean auditDue) {
    boolean passed = Probe.passed(probe);
    TableShape shape = table.shape();
    shape.search(done, passed ? 1 : 0);
    shape.search(baseline, 1);
    add(LookupCounter.WORDS_READ, Probe.wordsRead(probe));
    if (hit) {
      add(LookupCounter.HITS, 1);
      add(LookupCounter.FALSE_NEGATIVES, passed ? 0 : 1);
    } else {
      add(passed ? LookupCounter.FALSE_POSITIVES : LookupCounter.NEGATIVES, 1);
      add(LookupCounter.WORDS_READ_BY_MISSES, Probe.wordsRead(probe));
    }
    if (!passed && auditEvery > 0) {
      add(LookupCounter.AUDITED_NEGATIVES, auditDue ? 1 : 0);
      negativesSinceAudit = auditDue ? 0 : negativesSinceAudit + 1;
    }
  }

  private void add(LookupCounter counter, long amount) {
    counts[counter.index()] += amount;
  }

  Usage usage() {
    LookupCounts now = counts();
    return Usage.ofLookups(done, baseline, now.lookups(), now.wordsRead());
  }

  LookupCounts counts() {
    return new LookupCounts(counts);
  }
}
