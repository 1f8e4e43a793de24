package io.bloomgate.core.sync;

import java.util.EnumMap;
import java.util.Map;

/** What has happened at one switch since it connected. */
final class Ledger {
  private final Map<SwitchCounter, Long> counts = new EnumMap<>(SwitchCounter.class);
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

  Map<SwitchCounter, Long> counts() {
    return new EnumMap<>(counts);
  }

  String lastRefusal() {
    return lastRefusal;
  }
}
