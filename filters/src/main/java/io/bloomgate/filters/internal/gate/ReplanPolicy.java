package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.internal.gate.planner.ClassPlanner;
import io.bloomgate.filters.internal.gate.planner.MemoryKind;
import io.bloomgate.filters.internal.gate.planner.Plan;
import io.bloomgate.filters.internal.gate.planner.ShapeHistogram;
import io.bloomgate.filters.internal.gate.store.HashStore;

/**
 * Decides when to plan again: when the plan has gone stale, and the changes since have paid for the
 * work. It counts changes and rough nanoseconds, never the clock, so all copies decide alike.
 */
final class ReplanPolicy {
  private static final int LOOK_EVERY = 8;

  /**
   * What a change earns toward planning. One of many shapes or few bits is tight, and soon stale.
   */
  private static final long USUAL_EARNING = 2_000;

  private static final long TIGHT_EARNING = 30_000;

  /** A tight table that passes this many misses has the most to gain, and earns more still. */
  private static final double HIGH_RATE = 0.04;

  private static final long HIGH_RATE_EARNING = 100_000;

  /** The plans of a large table last, and those of a useless one are of little use. */
  private static final long LEAST_EARNING = 500;

  private static final int SMALL_TABLE = 16_384;
  private static final double USELESS_RATE = 0.3;
  private static final long MOST_CREDIT = 10_000_000;

  /** A plan is stale once it is thought to pass this many more misses than a new one would. */
  private static final double RELATIVE_LOSS = 0.1;

  private static final double ABSOLUTE_LOSS = 0.001;
  private static final double ABSOLUTE_LOSS_IF_TIGHT = 0.004;

  /** Whatever is thought of it, a plan is made anew once the table has turned over so often. */
  private static final int TURNOVERS = 2;

  /**
   * An access list ends with its widest rules, and may then stand still for good. So between two
   * spurts of growth, a few plans need no credit if the old one is thought to pass this many more.
   */
  private static final double URGENT_EXCESS = 0.15;

  private static final int URGENT_PLANS = 16;

  /** A table that has shrunk so many times over is being replaced, and grows as a new one does. */
  private static final int EMPTIED = 8;

  private final int capacity;
  private long credit = MOST_CREDIT;
  private long earning = USUAL_EARNING;
  private long changes;
  private int plannedRules;
  private int mostPlannedRules;
  private double expectedChance;
  private double expectedLeak;
  private double excess;
  private int urgentPlansLeft = URGENT_PLANS;

  ReplanPolicy(int capacity) {
    this.capacity = capacity;
  }

  void planned(int rules, ShapeHistogram histogram, ClassPlanner.Result result) {
    long shapes = histogram.bins.size();
    long surveyed = Math.min(histogram.keys, 4 * shapes);
    credit -=
        50_000
            + 150L * rules
            + 50L * result.plan().blocks
            + 60 * shapes * shapes
            + 4_000 * surveyed;
    changes = 0;
    excess = 0;
    plannedRules = rules;
    mostPlannedRules = Math.max(mostPlannedRules, rules);
    expectedChance = result.roughChance();
    expectedLeak = result.leak();
    double passed = expectedChance + expectedLeak;
    if (rules > SMALL_TABLE || passed > USELESS_RATE) {
      earning = LEAST_EARNING;
    } else if (result.plan().memoryKind == MemoryKind.RIBBON) {
      earning = passed > HIGH_RATE ? HIGH_RATE_EARNING : TIGHT_EARNING;
    } else {
      earning = histogram.hasManyShapes() ? TIGHT_EARNING : USUAL_EARNING;
    }
  }

  /** Notes that the plan served a rule badly, at about this share of the misses. */
  void addExcess(double share) {
    excess += share;
  }

  /** Notes a change, and tells whether to plan now. */
  boolean isDue(int rules, Plan plan, HashStore store) {
    changes++;
    credit = Math.min(MOST_CREDIT, credit + earning);
    // A table is often filled once and then left, so the change that fills it always plans.
    if (rules == capacity && mostPlannedRules < capacity) {
      return true;
    }
    mostPlannedRules = (int) Math.min(mostPlannedRules, (long) EMPTIED * rules + LOOK_EVERY);
    // Growth pays for itself: the plans on the way to any size cost a few times the last.
    if (rules > mostPlannedRules + mostPlannedRules / 3 + LOOK_EVERY) {
      urgentPlansLeft = URGENT_PLANS;
    } else if (credit <= 0) {
      boolean urgent =
          excess > URGENT_EXCESS
              && urgentPlansLeft > 0
              && expectedChance + expectedLeak < USELESS_RATE;
      urgentPlansLeft -= urgent ? 1 : 0;
      return urgent;
    }
    double tolerated =
        plan.memoryKind == MemoryKind.RIBBON ? ABSOLUTE_LOSS_IF_TIGHT : ABSOLUTE_LOSS;
    tolerated += RELATIVE_LOSS * (expectedChance + expectedLeak);
    if (excess > tolerated || changes > 2L * TURNOVERS * Math.max(rules, LOOK_EVERY)) {
      return true;
    }
    return changes % (LOOK_EVERY + rules / 256) == 0
        && (excess + store.roughChance(plan) > expectedChance + tolerated
            || rules > 3L * plannedRules / 2 + LOOK_EVERY);
  }
}
