package io.bloomgate.controller.cluster;

import java.time.Duration;
import java.util.List;

/**
 * What a node does while it has no majority. Pekko lets only the first of its seeds found a
 * cluster, so no node is its own seed, and this says which one founds it.
 */
final class Founding {
  /** Long enough to join a cluster that is there already. */
  static final Duration BEFORE_FOUNDING = Duration.ofSeconds(3);

  /** Long enough for the others to join, unless they have a cluster of their own. */
  static final Duration BEFORE_LEAVING = Duration.ofSeconds(30);

  enum Step {
    WAIT,
    FOUND,
    LEAVE
  }

  private final String self;
  private final int majority;
  private Step due = Step.WAIT;
  private long dueSince;

  Founding(String self, int majority) {
    this.self = self;
    this.majority = majority;
  }

  /**
   * The step to take now.
   *
   * @param joined whether this node is in some cluster, if only of itself
   * @param listening the nodes whose cluster ports answer, in the order of {@code --cluster}
   */
  Step next(boolean joined, List<String> listening, long nanos) {
    Step step = Step.WAIT;
    if (listening.size() >= majority && (joined || listening.getFirst().equals(self))) {
      step = joined ? Step.LEAVE : Step.FOUND;
    }
    if (step != due) {
      due = step;
      dueSince = nanos;
    }
    if (nanos - dueSince < (joined ? BEFORE_LEAVING : BEFORE_FOUNDING).toNanos()) {
      return Step.WAIT;
    }
    reset();
    return step;
  }

  /** Starts the waits afresh. */
  void reset() {
    due = Step.WAIT;
  }
}
