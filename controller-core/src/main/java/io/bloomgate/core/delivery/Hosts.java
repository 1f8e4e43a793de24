package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;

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

  /** A host, where it is, and its addresses. */
  public record Host(long id, SwitchPort place, HostAddresses addresses) {
    public long mac() {
      return id & (1L << Field.ETH_SRC.width()) - 1;
    }

    public OptionalInt vlan() {
      int tag = (int) (id >>> Field.ETH_SRC.width());
      return tag == 0 ? OptionalInt.empty() : OptionalInt.of(tag & ~Field.VLAN_PRESENT);
    }
  }

  private record Sighting(SwitchPort place, long millis, HostAddresses addresses) {}

  private final SequencedMap<Long, Sighting> stalestFirst = new LinkedHashMap<>();
  private final Map<Long, Optional<SwitchPort>> changes = new LinkedHashMap<>();

  /** Those that other controllers have yet to be told of. Null if there are no others. */
  private Set<Long> ownChanges;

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

  /** {@code packet} is the key of one that the host has sent, or null. */
  void learn(long host, SwitchPort place, long now, long[] packet) {
    if (isGroup(host)) {
      return;
    }
    Sighting before = stalestFirst.get(host);
    HostAddresses known = before == null ? HostAddresses.NONE : before.addresses();
    Sighting seen = new Sighting(place, now, packet == null ? known : known.after(packet));
    if (before == null || !before.place().equals(place) || !known.equals(seen.addresses())) {
      note(host);
    }
    put(host, seen);
  }

  /** Another controller's word on a host, which is null if it has gone. */
  void toldOf(long id, Host host, long now) {
    if (host != null) {
      put(id, new Sighting(host.place(), now, host.addresses()));
    } else if (stalestFirst.containsKey(id)) {
      changes.putIfAbsent(id, Optional.of(stalestFirst.remove(id).place()));
    }
  }

  private void put(long host, Sighting seen) {
    SwitchPort place = seen.place();
    Sighting before = stalestFirst.putLast(host, seen);
    if (before == null || !before.place().equals(place)) {
      changes.putIfAbsent(host, Optional.ofNullable(before).map(Sighting::place));
    }
    if (stalestFirst.size() > MAX_HOSTS) {
      forget(stalestFirst.firstEntry().getKey());
    }
  }

  /** Takes a switch's word for where a host is, unless it is known. That changes no entry. */
  void adopt(long host, SwitchPort place, long now) {
    if (stalestFirst.size() < MAX_HOSTS && !stalestFirst.containsKey(host)) {
      stalestFirst.put(host, new Sighting(place, now, HostAddresses.NONE));
      note(host);
    }
  }

  /** Takes the hosts at some places for just seen. */
  void refreshAt(Predicate<SwitchPort> places, long now) {
    for (Host host : latestFirst().filter(host -> places.test(host.place())).toList()) {
      stalestFirst.putLast(host.id(), new Sighting(host.place(), now, host.addresses()));
    }
  }

  /** Whether the host that was heard from longest ago is overdue, and at one of these places. */
  boolean isStalestAt(Predicate<SwitchPort> places, long now) {
    Sighting stalest = stalestFirst.isEmpty() ? null : stalestFirst.firstEntry().getValue();
    return stalest != null && now - stalest.millis() > AGE_MILLIS && places.test(stalest.place());
  }

  public void noteOwnChanges() {
    ownChanges = new LinkedHashSet<>();
  }

  /** The hosts of which this controller has learnt something since the last call. */
  public List<Long> takeOwnChanges() {
    List<Long> taken = List.copyOf(ownChanges);
    ownChanges.clear();
    return taken;
  }

  private void note(long host) {
    if (ownChanges != null) {
      ownChanges.add(host);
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
  void drop(Predicate<Host> gone) {
    for (Host host : latestFirst().filter(gone).toList()) {
      stalestFirst.remove(host.id());
      note(host.id());
    }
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

  public Optional<Host> find(long host) {
    return Optional.ofNullable(stalestFirst.get(host))
        .map(seen -> new Host(host, seen.place(), seen.addresses()));
  }

  /** The host that has a packet's source or destination IP address. It searches them all. */
  public Optional<Host> findByIp(long[] key, boolean source) {
    return latestFirst().filter(host -> host.addresses().areIn(key, source)).findFirst();
  }

  /** A view, from the host that was heard from last. */
  public Stream<Host> latestFirst() {
    return stalestFirst.reversed().entrySet().stream()
        .map(seen -> new Host(seen.getKey(), seen.getValue().place(), seen.getValue().addresses()));
  }

  private void forget(long host) {
    note(host);
    changes.putIfAbsent(host, Optional.of(stalestFirst.remove(host).place()));
  }
}
