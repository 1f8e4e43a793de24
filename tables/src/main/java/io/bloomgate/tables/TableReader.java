package io.bloomgate.tables;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.Usage;
import java.lang.invoke.VarHandle;

/** One thread's way into a {@link FilteredTable}, and that thread's counters. */
public final class TableReader<E extends Entry> {
  private final FilteredTable<E> table;
  private final int auditEvery;
  private final BankSet named = new BankSet();
  private final BankSet audited = new BankSet();
  private int negativesSinceAudit;
  private int hitsSinceAudit;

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
      int probe = stages.front().probe(key, named, done);
      E hit = Probe.passed(probe) || auditDue ? stages.classifier().lookup(key) : null;
      if (hit != null && !Probe.passed(probe)) {
        // The rule may have come between the probe and the search, which is no false negative.
        VarHandle.acquireFence();
        probe = stages.filter().probe(key);
        VarHandle.acquireFence();
        hit = stages.classifier().lookup(key);
      }
      boolean auditsBanks =
          hit != null && stages.front().namesBanks() && hitsSinceAudit + 1 == auditEvery;
      final boolean leftOut =
          hit != null && (!Probe.passed(probe) || (auditsBanks && isLeftOut(stages, key, hit)));
      E answer = hit != null ? hit : table.missEntry();
      VarHandle.acquireFence();
      if (table.version() == version) {
        stages.front().countSearch(probe, named, done);
        count(probe, hit != null, auditDue);
        if (hit != null) {
          countHit(leftOut, auditsBanks);
        }
        return answer;
      }
    }
  }

  /** The classifier answers, as it is quicker than rows in software. This searches the rows. */
  private boolean isLeftOut(FilteredTable.Stages<E> stages, long[] key, E winner) {
    boolean leftOut = stages.front().leavesOut(key, winner.priority(), audited);
    VarHandle.acquireFence();
    // A rule that has left meanwhile left the classifier first.
    return leftOut && winner.equals(stages.classifier().lookup(key));
  }

  private void countHit(boolean leftOut, boolean audit) {
    add(LookupCounter.HITS, 1);
    add(LookupCounter.FALSE_NEGATIVES, leftOut ? 1 : 0);
    add(LookupCounter.AUDITED_HITS, audit ? 1 : 0);
    hitsSinceAudit = hitsSinceAudit + 1 < auditEvery ? hitsSinceAudit + 1 : 0;
  }

  private void count(int probe, boolean hit, boolean auditDue) {
    boolean passed = Probe.passed(probe);
    table.shape().search(baseline, 1);
    add(LookupCounter.WORDS_READ, Probe.wordsRead(probe));
    if (!hit) {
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
