package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.Slot;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.DeliveryEntries;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.watch.Activity;
import io.bloomgate.rules.Flow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Reads a switch's flow statistics now and then. They show whether it holds what it should, which
 * cached entries are busy, what each rule has taken, and which hosts are alive.
 */
final class Audit {
  private static final long PAUSE_MILLIS = 1_000;

  /** Digests watch the policy of one of our switches, so its flows are read for their counters. */
  private static final long CALM_PAUSE_MILLIS = 5_000;

  /** What one switch is asked to list in a second, and all of them together. */
  private static final int FLOWS_PER_SECOND = 5_000;

  private static final int FLOWS_PER_SECOND_IN_ALL = 100_000;

  private final long id;
  private final SwitchChannel channel;
  private final Outbox outbox;
  private final Delivery delivery;
  private final Activity activity = new Activity();
  private final Tally tally;
  private Map<Long, Long> packetsByHost = Map.of();
  private boolean underWay;
  private long startedMillis;
  private long countedUntil;
  private long endedFor;
  private long wantedAfter = -1;
  private long pauseMillis;
  private int flows;

  Audit(long id, SwitchChannel channel, Outbox outbox, Delivery delivery, Tally tally) {
    this.id = id;
    this.channel = channel;
    this.outbox = outbox;
    this.delivery = delivery;
    this.tally = tally;
  }

  /** The flows that the last audit read. */
  int flows() {
    return flows;
  }

  /** When the last audit that was answered began. */
  long countedUntil() {
    return countedUntil;
  }

  Activity activity() {
    return activity;
  }

  /** Whether one that began after this time has ended. If not, the next is due at once. */
  boolean hurryUnlessLaterThan(long time) {
    wantedAfter = Math.max(wantedAfter, time);
    return endedFor > time;
  }

  long pauseMillis() {
    return pauseMillis;
  }

  boolean isDue(long now, boolean calm, long flowsInAll) {
    long forThis = 1_000L * flows / FLOWS_PER_SECOND;
    long forAll = 1_000L * flowsInAll / FLOWS_PER_SECOND_IN_ALL;
    long least = calm && !activity.isWatched(now) ? CALM_PAUSE_MILLIS : PAUSE_MILLIS;
    pauseMillis = Math.max(least, Math.max(forThis, forAll));
    return now - startedMillis >= pauseMillis || startedMillis <= wantedAfter;
  }

  /** Starts an audit, unless one is under way. {@code agrees} gets its result, if it has one. */
  void start(long now, SwitchCopy copy, Consumer<Boolean> agrees) {
    if (underWay) {
      return;
    }
    underWay = true;
    startedMillis = now;
    outbox.barrier();
    outbox.watch();
    outbox.inTurn(
        () ->
            channel.readFlows(
                copy.layout().ownTables(),
                answer -> {
                  underWay = false;
                  Set<Slot> changed = outbox.stopWatching();
                  if (copy.isRetired()) {
                    return;
                  }
                  endedFor = now;
                  tally.review(flow -> copy.table().find(flow) != null, changed, now);
                  if (answer.isPresent()) {
                    countedUntil = now;
                    activity.counted(now, answer.get());
                    agrees.accept(check(answer.get(), changed, copy));
                  }
                }));
    // Else a switch that passes the request over would never be asked again.
    outbox.whenConfirmed(() -> {});
  }

  /** Flows that changed meanwhile may be listed either way, and are left out. */
  private boolean check(List<InstalledFlow> found, Set<Slot> changed, SwitchCopy copy) {
    flows = found.size();
    Map<Slot, Flow> missing = copy.flows();
    changed.forEach(missing::remove);
    Map<Long, Long> packets = new HashMap<>();
    boolean agrees = true;
    for (InstalledFlow installed : found) {
      if (changed.contains(installed.slot())) {
        continue;
      }
      Flow flow = installed.flow();
      agrees &= installed.isPlain() && flow.equals(missing.remove(installed.slot()));
      boolean isPolicy = installed.table() == Layout.POLICY_TABLE;
      if (isPolicy) {
        tally.listed(installed, countedUntil);
      }
      if (isPolicy && copy.table().find(flow) instanceof CachedEntry cached) {
        copy.cache().counted(cached, installed.packets());
      }
      if (!isPolicy || copy.layout() == Layout.COMBINED) {
        packets.merge(
            DeliveryEntries.hostOf(installed.table(), flow), installed.packets(), Long::sum);
      }
    }
    packets.forEach(
        (host, count) -> {
          if (count > 0 && !count.equals(packetsByHost.get(host))) {
            delivery.counted(id, host);
          }
        });
    packetsByHost = packets;
    return agrees && missing.isEmpty();
  }
}
