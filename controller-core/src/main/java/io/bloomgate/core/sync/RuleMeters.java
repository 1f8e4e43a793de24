package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Instructions;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The rate limits of one switch. A rule gets a meter when its first packet comes. Until the switch
 * has taken that, and for good if it does not, the rule is not cached and the controller keeps the
 * limit itself.
 */
final class RuleMeters {
  static final int MOST_METERS = 1_024;

  /** Delivery has the ids below this. */
  private static final int FIRST_ID = 3;

  /** Well clear of the meters that another application is likely to use. */
  private static final int FIRST_ID_BESIDE_OTHERS = 10_000;

  private static final long IDLE_MILLIS = 10_000;
  private static final int BITS_PER_KILOBIT = 1_000;

  private static final class Limiter {
    final Action.RateLimit limit;
    int meterId = Instructions.NO_METER;
    boolean taken;
    double allowance;
    long refilledMillis;
    long usedMillis;

    Limiter(Action.RateLimit limit) {
      this.limit = limit;
      this.allowance = limit.burst();
    }
  }

  private record Key(Hits rule, Action.RateLimit limit) {
    static Key of(Decision decision) {
      return new Key(decision.source().hits(), decision.limit().orElseThrow());
    }
  }

  private final SwitchChannel channel;
  private final Ledger ledger;
  private final int firstId;
  private final BitSet idsInUse = new BitSet();
  private final Map<Key, Limiter> limiters = new HashMap<>();

  RuleMeters(SwitchChannel channel, Ledger ledger, Layout layout) {
    this.channel = channel;
    this.ledger = ledger;
    this.firstId = layout == Layout.EXTERNAL ? FIRST_ID_BESIDE_OTHERS : FIRST_ID;
  }

  /** The meter for a decision's entry, or {@link Instructions#NO_METER} if there is none yet. */
  int meterFor(Decision decision, long now) {
    Limiter limiter = limiterOf(decision, now);
    int free = idsInUse.nextClearBit(0);
    if (limiter.meterId == Instructions.NO_METER && free < MOST_METERS) {
      idsInUse.set(free);
      limiter.meterId = firstId + free;
      channel.setMeter(
          limiter.meterId,
          limiter.limit,
          taken -> {
            limiter.taken = taken;
            if (!taken) {
              ledger.refusal(
                  "a meter for " + decision.reason() + ", so its packets all go to the controller");
            }
          });
    }
    return limiter.taken ? limiter.meterId : Instructions.NO_METER;
  }

  /** Whether a packet that the controller would send on itself is within its rule's limit. */
  boolean admits(Decision decision, int bytes, long now) {
    Limiter limiter = limiterOf(decision, now);
    Action.RateLimit limit = limiter.limit;
    double earned = (now - limiter.refilledMillis) / 1_000.0 * limit.rate();
    limiter.allowance = Math.min(limit.burst(), limiter.allowance + earned);
    limiter.refilledMillis = now;
    double cost = limit.inPackets() ? 1 : (double) bytes * Byte.SIZE / BITS_PER_KILOBIT;
    boolean within = limiter.allowance >= cost;
    limiter.allowance -= within ? cost : 0;
    return within;
  }

  /** Frees the meters of rules that have had neither an entry nor a packet for a while. */
  void freeIdle(SwitchCache cache, long now) {
    if (limiters.isEmpty()) {
      return;
    }
    cache.entries().stream()
        .map(CachedEntry::decision)
        .filter(decision -> decision.limit().isPresent())
        .forEach(decision -> limiterOf(decision, now));
    limiters.values().removeIf(limiter -> now - limiter.usedMillis > IDLE_MILLIS);
    idsInUse.clear();
    limiters.values().stream()
        .filter(limiter -> limiter.meterId != Instructions.NO_METER)
        .forEach(limiter -> idsInUse.set(limiter.meterId - firstId));
  }

  private Limiter limiterOf(Decision decision, long now) {
    Limiter limiter = limiters.computeIfAbsent(Key.of(decision), key -> new Limiter(key.limit()));
    limiter.usedMillis = now;
    return limiter;
  }
}
