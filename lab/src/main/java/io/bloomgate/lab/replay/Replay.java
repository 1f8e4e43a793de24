package io.bloomgate.lab.replay;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Streams traffic through one table and any number of filters, in memory that does not grow. No
 * filter affects the table, so each follows it on another thread, batch by batch and in order. The
 * exception is {@code steer} before a cache, which has a table of its own on its thread.
 */
public final class Replay {
  private static final int BATCHES_IN_FLIGHT = 16;

  private final Tcam tcam;
  private final List<FilterTrial> trials;
  private final Optional<MissLog> log;

  /** A replay that has seen no packet; it fills the log if it is given one. */
  public Replay(Tcam tcam, List<FilterTrial> trials, Optional<MissLog> log) {
    this.tcam = tcam;
    this.trials = List.copyOf(trials);
    this.log = log;
  }

  public void run(Traffic traffic) throws IOException {
    boolean isShared = log.isPresent() || trials.stream().anyMatch(FilterTrial::sharesTable);
    int threads = Math.min(trials.size(), Runtime.getRuntime().availableProcessors());
    try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
      CompletableFuture<?>[] lanes = new CompletableFuture<?>[trials.size()];
      Arrays.setAll(lanes, i -> CompletableFuture.runAsync(trials.get(i)::install, pool));
      Queue<CompletableFuture<Batch>> inFlight = new ArrayDeque<>();
      boolean more = true;
      while (more) {
        Batch batch = inFlight.size() < BATCHES_IN_FLIGHT ? new Batch() : inFlight.remove().join();
        more = batch.fill(traffic, isShared ? Optional.of(tcam) : Optional.empty());
        Arrays.setAll(lanes, i -> lanes[i].thenRunAsync(() -> trials.get(i).take(batch), pool));
        log.ifPresent(misses -> misses.addAll(batch));
        inFlight.add(CompletableFuture.allOf(lanes).thenApply(done -> batch));
      }
      CompletableFuture.allOf(lanes).join();
    }
  }

  public Tcam tcam() {
    return tcam;
  }

  public List<FilterTrial> trials() {
    return trials;
  }

  Optional<MissLog> log() {
    return log;
  }
}
