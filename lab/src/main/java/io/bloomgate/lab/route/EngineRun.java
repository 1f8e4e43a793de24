package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.PrefixTable;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.lab.report.Table;

/** One engine at work on one family of a user's files, and what that has cost it. */
final class EngineRun {
  private final String name;
  private final RouteTable table;
  private final long loadNanos;
  private final AnswerCounts tally = new AnswerCounts();
  private final long[] answers;
  private long searchNanos;
  private long updates;
  private long updateNanos;
  private long differences;

  EngineRun(RouteTableType type, RouteList routes, long seed, int batch) {
    long start = System.nanoTime();
    table = routes.loadInto(type.create(routes.settings(seed)));
    loadNanos = System.nanoTime() - start;
    name = type.name();
    answers = new long[batch];
  }

  /** Carries out updates, and returns how many withdrew a prefix that was absent. */
  int apply(RouteList changes) {
    long start = System.nanoTime();
    int absent = 0;
    for (int i = 0; i < changes.size(); i++) {
      absent += changes.apply(i, table) == PrefixTable.NONE && changes.isWithdrawal(i) ? 1 : 0;
    }
    updateNanos += System.nanoTime() - start;
    updates += changes.size();
    return absent;
  }

  /** Answers a batch, and compares with the engine whose answers are printed, which went first. */
  void search(AddressList batch, EngineRun printed) {
    long start = System.nanoTime();
    batch.search(table, 0, batch.size(), answers);
    searchNanos += System.nanoTime() - start;
    for (int i = 0; i < batch.size(); i++) {
      tally.add(answers[i]);
      differences += value(i) == printed.value(i) ? 0 : 1;
    }
  }

  /** The answer to an address of the last batch. */
  int value(int index) {
    return Answer.value(answers[index]);
  }

  int prefixes() {
    return table.size();
  }

  AnswerCounts tally() {
    return tally;
  }

  static Table emptyTable(String title) {
    return new Table(
        title,
        "engine",
        "on-chip bits per prefix",
        "off-chip bits per prefix",
        "shadow bytes per prefix",
        "on-chip reads",
        "off-chip reads",
        "ns per lookup",
        "updates per s",
        "load s",
        "answers that differ");
  }

  void addRowTo(Table figures) {
    Footprint memory = table.footprint();
    figures.row(
        name,
        EngineFigures.per(memory.onChipBits(), table.size()),
        EngineFigures.per(memory.offChipBits(), table.size()),
        EngineFigures.per(memory.shadowBytes(), table.size()),
        tally.meanOnChip(),
        EngineFigures.withDecimals(tally.meanOffChip(), 3),
        EngineFigures.per(searchNanos, tally.searches()),
        updates == 0 ? "-" : (Object) (EngineFigures.per(updates, updateNanos) * 1e9),
        loadNanos / 1e9,
        differences);
  }
}
