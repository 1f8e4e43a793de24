package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides when a forest has outlived its rules. From time to time it plans another, a piece with
 * each update, and offers it if it would cost less. Churn wears the later trees out soonest, and
 * they hold few rows, so they are planned often. A whole new forest moves nearly every row, so it
 * is planned only when the table has grown, or has changed several times over.
 */
final class Replanning {
  /** The rows that one update may spend on a plan, which is about a millisecond's work. */
  private static final int ROWS_PER_UPDATE = 4_096;

  /** Churn gets a plan once in so many updates for each row that the plan would move. */
  private static final int WHOLE_WAIT = 6;

  private static final int LATER_WAIT = 3;

  private static final int LEAST_WAIT = 128;

  /** A plan is used if it costs less than this share of what the forest in use costs. */
  private static final double WHOLE_SHARE = 0.96;

  private static final double LATER_SHARE = 0.97;

  private static final int MOST_TRIAL_KEYS = 1_024;
  private static final int MOST_ROWS_PER_PRIORITY = 8;

  /** Waking a bank costs about as much as reading so many nodes. */
  private static final int READS_PER_BANK = 16;

  private final List<Row> rows;
  private final ImageFormat format;
  private final int bankRows;
  private final FilterSettings settings;
  private Planner planner;
  private boolean isWhole;
  private List<Row> laterRowsAtRest = List.of();
  private int rowsAtWholePlan;
  private long updates;
  private long wholeDue;
  private long laterDue;

  /** Watches a list of rows that its owner keeps up to date. */
  Replanning(List<Row> rows, ImageFormat format, int bankRows, FilterSettings settings) {
    this.rows = rows;
    this.format = format;
    this.bankRows = bankRows;
    this.settings = settings;
  }

  void added(Row row) {
    if (planner != null) {
      planner.added(row);
    }
  }

  void removed(Row row) {
    if (planner != null) {
      planner.removed(row);
    }
  }

  /** Plans a whole forest at once, in place of any plan under way. */
  Forest now(BankTree given) {
    Forest planned = wholePlan(given).advance(Long.MAX_VALUE);
    rest(planned);
    return planned;
  }

  /** Does one update's share of the work, and returns a better forest or null. */
  Forest step(Forest current, BankTree given) {
    updates++;
    if (planner == null) {
      planner = duePlan(current, given);
    }
    Forest planned = planner == null ? null : planner.advance(ROWS_PER_UPDATE);
    if (planned == null) {
      return null;
    }
    // Other keys than the plan was fitted to.
    List<long[]> keys = trialKeys(~settings.seed());
    boolean better =
        cost(planned, keys) < (isWhole ? WHOLE_SHARE : LATER_SHARE) * cost(current, keys);
    rest(better ? planned : current);
    return better ? planned : null;
  }

  private Planner duePlan(Forest current, BankTree given) {
    if (updates >= wholeDue || rows.size() > rowsAtWholePlan + rowsAtWholePlan / 4) {
      return wholePlan(given);
    }
    if (updates < laterDue || current.trees.roots.size() < 2) {
      return null;
    }
    // Under a given tree the later trees hold a few fixed entries, which the churn passes by.
    if (given.leaves() > 0 && current.laterRows().equals(laterRowsAtRest)) {
      rest(current);
      return null;
    }
    isWhole = false;
    return Planner.afterFirstTree(emptyForest(given), current, trialKeys(settings.seed()));
  }

  private Planner wholePlan(BankTree given) {
    isWhole = true;
    rowsAtWholePlan = rows.size();
    wholeDue = updates + LEAST_WAIT + (long) WHOLE_WAIT * rows.size();
    return Planner.afresh(emptyForest(given), given, rows, trialKeys(settings.seed()));
  }

  private void rest(Forest kept) {
    planner = null;
    laterRowsAtRest = kept.laterRows();
    long wait = Math.max((long) LATER_WAIT * laterRowsAtRest.size(), rows.size() / 8);
    laterDue = updates + LEAST_WAIT + wait;
  }

  private Forest emptyForest(BankTree given) {
    SteerImage image = new SteerImage(format, settings.bits());
    return new Forest(
        new Trees(image, new BitOdds(rows, format.keyWords())), bankRows, given.leaves());
  }

  /**
   * Packets made up from evenly spaced rules, with random bits where a rule has none. They stand in
   * for the traffic, which the filter never sees.
   */
  private List<long[]> trialKeys(long seed) {
    int words = format.keyWords();
    List<long[]> keys = new ArrayList<>();
    List<Row> rules = rowOfEachRule();
    int count = Math.min(MOST_TRIAL_KEYS, 2 * rules.size());
    for (int i = 0; i < count; i++) {
      long random = Hashing.combine(seed, i);
      Pattern rule = rules.get((int) ((long) i * rules.size() / count)).pattern;
      long[] key = new long[words];
      for (int word = 0; word < words; word++) {
        key[word] = rule.value(word) | (Hashing.combine(random, word) & ~rule.mask().word(word));
      }
      keys.add(key);
    }
    return keys;
  }

  /**
   * Where priorities are many, rows that share one are a rule's port ranges, and get no more
   * packets for being many.
   */
  private List<Row> rowOfEachRule() {
    Map<Integer, Row> byPriority = new LinkedHashMap<>();
    rows.forEach(row -> byPriority.putIfAbsent(row.priority, row));
    boolean tellRulesApart = byPriority.size() > Math.max(1, rows.size() / MOST_ROWS_PER_PRIORITY);
    return tellRulesApart ? List.copyOf(byPriority.values()) : rows;
  }

  /** What some keys cost in a forest, in reads of a node. */
  private long cost(Forest forest, List<long[]> keys) {
    BankSet named = new BankSet();
    long cost = 0;
    for (long[] key : keys) {
      int bitsRead = forest.trees.image.lookup(key, named, null, 0) >>> 1;
      cost += bitsRead / format.nodeBits() + (long) READS_PER_BANK * named.size();
    }
    return cost;
  }
}
