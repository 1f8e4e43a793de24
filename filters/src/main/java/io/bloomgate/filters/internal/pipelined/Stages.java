package io.bloomgate.filters.internal.pipelined;

import java.util.Collections;
import java.util.List;

/**
 * How a filter's hashes are shared out over a pipeline. A stage computes its hashes and reads their
 * bits at once, and wakes the next only if all are set.
 *
 * @param hashes the number in each stage
 */
public record Stages(List<Integer> hashes) {
  public Stages {
    hashes = List.copyOf(hashes);
    if (hashes.isEmpty() || Collections.min(hashes) < 1) {
      throw new IllegalArgumentException("a pipeline has stages of one hash or more: " + hashes);
    }
  }

  /** One hash in each stage but the last, which has the rest. One stage is the standard filter. */
  public static Stages of(int stages, int hashes) {
    if (stages < 1 || stages > hashes) {
      throw new IllegalArgumentException(hashes + " hashes cannot fill " + stages + " stages");
    }
    Integer[] plan = Collections.nCopies(stages, 1).toArray(Integer[]::new);
    plan[stages - 1] = hashes - stages + 1;
    return new Stages(List.of(plan));
  }

  public int totalHashes() {
    return hashes.stream().mapToInt(Integer::intValue).sum();
  }

  /**
   * The power that a miss takes, as a share of a standard filter's: eq. 9 and 11 of Ahmadi and
   * Wong. It does not hold for hits, which wake every stage.
   *
   * @param fill the share of bits that are set
   */
  public double powerOnMisses(double fill) {
    double probes = 0;
    int before = 0;
    for (int inStage : hashes) {
      probes += inStage * Math.pow(fill, before);
      before += inStage;
    }
    return probes / before;
  }
}
