package io.bloomgate.tables;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.filters.internal.steer.Walks;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.Usage;
import java.lang.invoke.VarHandle;

/** One thread's way into a {@link FilteredTable}, and that thread's counters. */
public final class TableReader<E extends Entry> {
  /** The most keys that {@link #lookupAll} takes. */
  public static final int BATCH = Walks.MOST_KEYS;

  private final FilteredTable<E> table;
  private final int auditEvery;
  private final BankSet named = new BankSet();
  private final BankSet audited = new BankSet();

  /** Made for the first batch that the filter can take, as its cache is large. */
  private BatchSearch<E> batch;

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
        table.shape().search(baseline, 1);
        count(probe, hit != null, auditDue);
        if (hit != null) {
          countHit(leftOut, auditsBanks);
        }
        return answer;
      }
    }
  }

  /** Answers and counts as {@link #lookup} would for each key, but a stage at a time for all. */
  public void lookupAll(long[][] keys, int count, E[] answers) {
    long version = table.version();
    FilteredTable.Stages<E> stages = table.stages();
    boolean sound =
        stages.front().probesBatches()
            && batchSearch().search(stages, version, keys, count, answers)
            && passesAudit(stages, keys, count, answers);
    E missEntry = table.missEntry();
    VarHandle.acquireFence();
    if (!sound || table.version() != version) {
      for (int i = 0; i < count; i++) {
        answers[i] = lookup(keys[i]);
      }
      return;
    }
    batch.accept(stages, version, count, answers, done);
    for (int i = 0; i < count; i++) {
      count(batch.probe(i), answers[i] != null, negativesSinceAudit + 1 == auditEvery);
      if (answers[i] == null) {
        answers[i] = missEntry;
      } else {
        countHit(false, stages.front().namesBanks() && hitsSinceAudit + 1 == auditEvery);
      }
    }
    table.shape().search(baseline, count);
  }

  private BatchSearch<E> batchSearch() {
    if (batch == null) {
      batch = new BatchSearch<>();
    }
    return batch;
  }

  /** False if it has found what may be a fault, which {@link #lookup} then looks into. */
  private boolean passesAudit(FilteredTable.Stages<E> stages, long[][] keys, int count, E[] hits) {
    int negativesToAudit = auditEvery - negativesSinceAudit;
    int hitsToAudit = stages.front().namesBanks() ? auditEvery - hitsSinceAudit : 0;
    for (int i = 0; i < count; i++) {
      if (hits[i] != null) {
        if (--hitsToAudit == 0) {
          hitsToAudit = auditEvery;
          if (isLeftOut(stages, keys[i], hits[i])) {
            return false;
          }
        }
      } else if (!Probe.passed(batch.probe(i)) && --negativesToAudit == 0) {
        negativesToAudit = auditEvery;
        if (stages.classifier().lookup(keys[i]) != null) {
          return false;
        }
      }
    }
    return true;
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
