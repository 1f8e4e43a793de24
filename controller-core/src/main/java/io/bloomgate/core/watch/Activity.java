package io.bloomgate.core.watch;

import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.rules.Flow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How busy each entry of a policy table is. It is kept only while somebody keeps asking. */
public final class Activity {
  private static final long WATCHED_MILLIS = 10_000;

  private long watchedUntil;
  private long countedMillis;
  private Map<Flow, Long> packets;
  private Map<Flow, Double> rates;

  public boolean isWatched(long now) {
    return now < watchedUntil;
  }

  /** Each busy entry's packets a second, once the switch has been read twice since first asked. */
  public Optional<Map<Flow, Double>> watch(long now) {
    if (!isWatched(now)) {
      forget();
    }
    watchedUntil = now + WATCHED_MILLIS;
    return Optional.ofNullable(rates);
  }

  /** Takes the flows that the switch listed when it was asked at that time. */
  public void counted(long millis, List<InstalledFlow> flows) {
    if (!isWatched(millis)) {
      forget();
      return;
    }
    Map<Flow, Long> before = packets;
    packets = new HashMap<>();
    flows.stream()
        .filter(installed -> installed.table() == Layout.POLICY_TABLE && installed.packets() > 0)
        .forEach(installed -> packets.put(installed.flow(), installed.packets()));
    if (before != null && millis > countedMillis) {
      double seconds = (millis - countedMillis) / 1000.0;
      rates = new HashMap<>();
      packets.forEach(
          (flow, total) -> {
            long old = before.getOrDefault(flow, 0L);
            // A count that fell is that of an entry which went and came back.
            rates.put(flow, (total < old ? total : total - old) / seconds);
          });
    }
    countedMillis = millis;
  }

  private void forget() {
    packets = null;
    rates = null;
  }
}
