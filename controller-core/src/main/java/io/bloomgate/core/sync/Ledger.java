package io.bloomgate.core.sync;

import io.bloomgate.core.watch.Traffic;
import java.util.EnumMap;
import java.util.Map;

/** What has happened at one switch since it connected. */
final class Ledger {
  private final Map<SwitchCounter, Long> counts = new EnumMap<>(SwitchCounter.class);
  private final Traffic traffic = new Traffic();
  private String lastRefusal = "";

  void count(SwitchCounter counter, long more) {
    counts.merge(counter, more, Long::sum);
  }

  void refusal(String what) {
    count(SwitchCounter.REFUSALS, 1);
    lastRefusal = what;
  }

  /** For a refusal that is worked out again and again. */
  void refusalOnce(String what) {
    if (!what.equals(lastRefusal)) {
      refusal(what);
    }
  }

  /** Forgets the last refusal if it was of this, which is no longer asked for or now fits. */
  void withdraw(String subject) {
    lastRefusal = lastRefusal.startsWith(subject) ? "" : lastRefusal;
  }

  Traffic traffic() {
    return traffic;
  }

  long punts() {
    return counts.getOrDefault(SwitchCounter.PUNTS, 0L);
  }

  Map<SwitchCounter, Long> counts() {
    Map<SwitchCounter, Long> all = new EnumMap<>(counts);
    all.put(SwitchCounter.TRAFFIC_HITS, traffic.packets().hits());
    all.put(SwitchCounter.TRAFFIC_NEGATIVES, traffic.packets().negatives());
    all.put(SwitchCounter.TRAFFIC_FALSE_POSITIVES, traffic.packets().falsePositives());
    all.put(SwitchCounter.TRAFFIC_PUNTS, traffic.packets().punts());
    all.put(SwitchCounter.TRAFFIC_PICOJOULES, Math.round(traffic.picojoules()));
    all.put(
        SwitchCounter.TRAFFIC_UNFILTERED_PICOJOULES, Math.round(traffic.picojoulesWithoutFilter()));
    return all;
  }

  String lastRefusal() {
    return lastRefusal;
  }
}
