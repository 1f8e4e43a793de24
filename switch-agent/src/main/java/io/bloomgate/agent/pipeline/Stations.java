package io.bloomgate.agent.pipeline;

import io.bloomgate.filters.internal.Hashing;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Where a learning bridge last saw each address in each VLAN. Any thread reads and writes it. It is
 * a cache of fixed size: a station that a race or a crowd pushes out is flooded to until it speaks.
 */
final class Stations {
  static final int UNKNOWN = 0;

  private static final int SLOTS = 8192;
  private static final int WAYS = 4;
  private static final long LIFETIME = TimeUnit.MINUTES.toNanos(5);

  /** A station's record is made anew at most this often, not for every packet. */
  private static final long REFRESH = TimeUnit.SECONDS.toNanos(30);

  private record Station(long address, int port, long seenAt) {}

  private final AtomicReferenceArray<Station> slots = new AtomicReferenceArray<>(SLOTS);

  static long address(long mac, long vlan) {
    return vlan << 48 | mac;
  }

  void learn(long address, int port, long now) {
    int first = firstSlot(address);
    int chosen = first;
    long greatestAge = Long.MIN_VALUE;
    for (int slot = first; slot < first + WAYS; slot++) {
      Station station = slots.get(slot);
      long age = station == null ? Long.MAX_VALUE : now - station.seenAt;
      if (station != null && station.address == address) {
        if (station.port == port && age < REFRESH) {
          return;
        }
        chosen = slot;
        break;
      } else if (age > greatestAge) {
        greatestAge = age;
        chosen = slot;
      }
    }
    slots.set(chosen, new Station(address, port, now));
  }

  int portOf(long address, long now) {
    int first = firstSlot(address);
    for (int slot = first; slot < first + WAYS; slot++) {
      Station station = slots.get(slot);
      if (station != null && station.address == address && now - station.seenAt < LIFETIME) {
        return station.port;
      }
    }
    return UNKNOWN;
  }

  private static int firstSlot(long address) {
    return (int) Hashing.combine(0, address) & (SLOTS - WAYS);
  }
}
