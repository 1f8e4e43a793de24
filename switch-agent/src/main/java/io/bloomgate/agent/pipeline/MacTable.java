package io.bloomgate.agent.pipeline;

import io.bloomgate.filters.internal.Hashing;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Where a learning bridge last saw each address in each VLAN. Any thread reads and writes it. It is
 * a cache of fixed size: an address that a race or a crowd pushes out is flooded to until it
 * speaks.
 */
final class MacTable {
  static final int UNKNOWN = 0;

  private static final int SLOTS = 8192;
  private static final int WAYS = 4;
  private static final long LIFETIME = TimeUnit.MINUTES.toNanos(5);

  /** An entry is made anew at most this often, not for every packet. */
  private static final long REFRESH = TimeUnit.SECONDS.toNanos(30);

  private record Entry(long address, int port, long seenAt) {}

  private final AtomicReferenceArray<Entry> slots = new AtomicReferenceArray<>(SLOTS);

  static long address(long mac, long vlan) {
    return vlan << 48 | mac;
  }

  void learn(long address, int port, long now) {
    int first = firstSlot(address);
    int chosen = first;
    long greatestAge = Long.MIN_VALUE;
    for (int slot = first; slot < first + WAYS; slot++) {
      Entry entry = slots.get(slot);
      long age = entry == null ? Long.MAX_VALUE : now - entry.seenAt;
      if (entry != null && entry.address == address) {
        if (entry.port == port && age < REFRESH) {
          return;
        }
        chosen = slot;
        break;
      } else if (age > greatestAge) {
        greatestAge = age;
        chosen = slot;
      }
    }
    slots.set(chosen, new Entry(address, port, now));
  }

  int portOf(long address, long now) {
    int first = firstSlot(address);
    for (int slot = first; slot < first + WAYS; slot++) {
      Entry entry = slots.get(slot);
      if (entry != null && entry.address == address && now - entry.seenAt < LIFETIME) {
        return entry.port;
      }
    }
    return UNKNOWN;
  }

  private static int firstSlot(long address) {
    return (int) Hashing.combine(0, address) & (SLOTS - WAYS);
  }
}
