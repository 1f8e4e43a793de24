package io.bloomgate.lab.replay;

import io.bloomgate.rules.Keys;
import io.bloomgate.tables.LookupCounts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Streams traffic through one table and any number of filters, in memory that does not grow. */
public final class Replay {
  private static final int MOST_SNAPSHOTS = 64;

  private final Tcam tcam;
  private final List<Trial> trials;
  private final Optional<MissLog> log;
  private final List<List<LookupCounts>> snapshots = new ArrayList<>();
  private long packetsPerSnapshot = 64;

  /** A replay that has seen no packet; it fills the log if it is given one. */
  public Replay(Tcam tcam, List<Trial> trials, Optional<MissLog> log) {
    this.tcam = tcam;
    this.trials = List.copyOf(trials);
    this.log = log;
  }

  public void run(Traffic traffic) throws IOException {
    Trial[] all = trials.toArray(Trial[]::new);
    long[] key = Keys.empty();
    long packets = 0;
    while (traffic.next(key)) {
      if (tcam.hits(key)) {
        for (Trial trial : all) {
          trial.hit(key);
        }
      } else {
        Tcam.Change change = tcam.missed(key);
        for (Trial trial : all) {
          trial.miss(key, change);
        }
        if (log.isPresent()) {
          log.get().add(key, change);
        }
      }
      if ((++packets & (packetsPerSnapshot - 1)) == 0) {
        takeSnapshot();
      }
    }
    if (packets % packetsPerSnapshot != 0) {
      snapshots.add(trials.stream().map(Trial::counts).toList());
    }
  }

  /** When there are too many, every other one goes and they come half as often. */
  private void takeSnapshot() {
    snapshots.add(trials.stream().map(Trial::counts).toList());
    if (snapshots.size() == MOST_SNAPSHOTS) {
      for (int i = MOST_SNAPSHOTS - 2; i >= 0; i -= 2) {
        snapshots.remove(i);
      }
      packetsPerSnapshot *= 2;
    }
  }

  public Tcam tcam() {
    return tcam;
  }

  public List<Trial> trials() {
    return trials;
  }

  Optional<MissLog> log() {
    return log;
  }

  /** Each trial's counts at even steps through the traffic, and at its end. */
  List<List<LookupCounts>> snapshots() {
    return Collections.unmodifiableList(snapshots);
  }
}
