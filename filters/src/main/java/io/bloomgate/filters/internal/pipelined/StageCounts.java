package io.bloomgate.filters.internal.pipelined;

import java.util.Arrays;

/** What each stage of a pipelined filter did, for one thread. Power goes by probes of a bit. */
public final class StageCounts {
  private final Stages stages;

  /** The keys stopped by each stage and, last, those that passed all. */
  private final long[] ended;

  private long zeros;

  public StageCounts(Stages stages) {
    this.stages = stages;
    ended = new long[stages.hashes().size() + 1];
  }

  /** Puts a key to a filter with these stages, counts it, and tells whether it passed. */
  public boolean probe(PipelinedBloomFilter filter, long high, long low) {
    int stage = filter.stagesPassed(high, low);
    ended[stage]++;
    zeros += filter.zeros(high, low);
    return stage == ended.length - 1;
  }

  public long keys() {
    return reaching(0);
  }

  public long passed() {
    return ended[ended.length - 1];
  }

  /** The keys that a stage stopped. Stages count from 0. */
  public long stoppedBy(int stage) {
    return ended[stage];
  }

  /** The bits that a stage probed. */
  public long probes(int stage) {
    return reaching(stage) * stages.hashes().get(stage);
  }

  private long reaching(int stage) {
    return Arrays.stream(ended, stage, ended.length).sum();
  }

  /** A stage's power, as a share of what a standard filter would take for the same keys. */
  public double power(int stage) {
    return (double) probes(stage) / (keys() * stages.totalHashes());
  }

  /** The power of all stages, likewise. */
  public double power() {
    double power = 0;
    for (int stage = 0; stage < ended.length - 1; stage++) {
      power += power(stage);
    }
    return power;
  }

  /** The clear bits that a standard filter, which reads all, would have met per key. */
  public double zerosPerKey() {
    return (double) zeros / keys();
  }
}
