package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.Set;

/** The edge port at which each Ethernet address was last seen. */
public final class Hosts {
  /** Past this many, the host heard from longest ago is forgotten. */
  public static final int MAX_HOSTS = 100_000;

  private static final long GROUP_BIT = 1L << 40;

  private final SequencedMap<Long, SwitchPort> places = new LinkedHashMap<>();
  private long version;
  private long learned;

  /** Rises when a host moves or is forgotten. A new host outdates nothing. */
  public long version() {
    return version;
  }

  public void learn(long address, SwitchPort place) {
    if ((address & GROUP_BIT) != 0) {
      return;
    }
    SwitchPort before = places.putLast(address, place);
    learned += before == null ? 1 : 0;
    if (before != null && !before.equals(place)) {
      version++;
    } else if (places.size() > MAX_HOSTS) {
      places.pollFirstEntry();
      version++;
    }
  }

  /** How many addresses have been new. */
  public long learned() {
    return learned;
  }

  public Set<Long> addresses() {
    return places.keySet();
  }

  /** Where a host is; null if that is unknown, or the address is a group's. */
  public SwitchPort placeOf(long address) {
    return places.get(address);
  }
}
