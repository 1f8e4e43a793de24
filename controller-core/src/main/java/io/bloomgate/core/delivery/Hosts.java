package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;

/**
 * The port at which each host was last seen. A host is a VLAN and an Ethernet address, packed into
 * a {@code long} by {@link #id}.
 */
public final class Hosts {
  /** Past this many, the host heard from longest ago is forgotten. */
  public static final int MAX_HOSTS = 100_000;

  /** IEEE 802.1D's ageing time. */
  public static final long AGE_MILLIS = 300_000;

  static final long GROUP_BIT = 1L << 40;

  private record Sighting(SwitchPort place, long millis) {}

  private final SequencedMap<Long, Sighting> stalestFirst = new LinkedHashMap<>();
  private final Map<Long, Optional<SwitchPort>> changes = new LinkedHashMap<>();

  /** The host that a key names in its source or its destination. */
  public static long id(long[] key, Field address) {
    return Field.VLAN_VID.get(key) << address.width() | address.get(key);
  }

  /** Narrows a match to the packets that name a host in that field. */
  public static Match.Builder naming(long host, Field address, Match.Builder match) {
    return match.exact(Field.VLAN_VID, host >>> address.width()).exact(address, host);
  }

  public static boolean isGroup(long host) {
    return (host & GROUP_BIT) != 0;
  }

  void learn(long host, SwitchPort place, long now) {
    if (isGroup(host)) {
      return;
    }
    Sighting before = stalestFirst.putLast(host, new Sighting(place, now));
    if (before == null || !before.place().equals(place)) {
      changes.putIfAbsent(host, Optional.ofNullable(before).map(Sighting::place));
    }
    if (stalestFirst.size() > MAX_HOSTS) {
      forget(stalestFirst.firstEntry().getKey());
    }
  }

  /** Takes a switch's word for where a host is, unless it is known. That changes no entry. */
  void adopt(long host, SwitchPort place, long now) {
    if (stalestFirst.size() < MAX_HOSTS) {
      stalestFirst.putIfAbsent(host, new Sighting(place, now));
    }
  }

  /** Forgets the hosts that have been silent too long, as far as their switches have counted. */
  void age(long now, LongUnaryOperator countedUntil) {
    stalestFirst.entrySet().stream()
        .takeWhile(host -> now - host.getValue().millis() > AGE_MILLIS)
        .filter(
            host ->
                countedUntil.applyAsLong(host.getValue().place().switchId())
                    > host.getValue().millis() + AGE_MILLIS)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::forget);
  }

  /** Drops hosts with a change of the topology, which deals with their entries. */
  void dropAt(Predicate<SwitchPort> gone) {
    stalestFirst.values().removeIf(sighting -> gone.test(sighting.place()));
  }

  /** The hosts that have come, moved or gone since the last call, each with its place before. */
  Map<Long, Optional<SwitchPort>> takeChanges() {
    Map<Long, Optional<SwitchPort>> taken =
        changes.isEmpty() ? Map.of() : new LinkedHashMap<>(changes);
    changes.clear();
    return taken;
  }

  public Set<Long> ids() {
    return Collections.unmodifiableSet(stalestFirst.keySet());
  }

  /** Where a host is; null if that is unknown, or the address is a group's. */
  public SwitchPort placeOf(long host) {
    Sighting sighting = stalestFirst.get(host);
    return sighting == null ? null : sighting.place();
  }

  private void forget(long host) {
    changes.putIfAbsent(host, Optional.of(stalestFirst.remove(host).place()));
  }
}
