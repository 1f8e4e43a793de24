package io.bloomgate.core.layout;

import io.bloomgate.core.topology.LinkProbes;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * The entries above the cache, which take from the policy what is not its to decide: link probes,
 * and the packets of ports that do not lead to hosts. They also tell a restarted controller what
 * its predecessor knew of each port.
 */
public final class PortEntries {
  public static final int PROBE_PRIORITY = 65_535;

  private static final int LLDP_PRIORITY = 65_534;
  private static final int PORT_PRIORITY = 65_533;
  private static final Match LLDP = Match.builder().exact(Field.ETH_TYPE, EtherType.LLDP).build();

  private PortEntries() {}

  public static Set<Flow> of(Layout layout, Map<Integer, Topology.Role> ports) {
    Set<Flow> flows = new LinkedHashSet<>();
    if (layout == Layout.COMBINED) {
      return flows;
    }
    flows.add(probeEntry(layout));
    if (layout == Layout.EXTERNAL) {
      // The other application may find links too.
      flows.add(new Flow(LLDP, LLDP_PRIORITY, 0, layout.carryOn()));
    }
    ports.forEach(
        (port, role) -> {
          switch (role) {
            case LINK -> flows.add(portEntry(port, Cookies.TRANSIT, layout.carryOn()));
            case UNDECIDED -> flows.add(portEntry(port, 0, Layout.PUNT));
            case BLOCKED -> flows.add(portEntry(port, 0, Instructions.DROP));
            case LOOPED -> flows.add(portEntry(port, Cookies.TRANSIT, Instructions.DROP));
            case EDGE -> {}
          }
        });
    return flows;
  }

  /**
   * What a switch's policy table says of a port.
   *
   * @param otherwise the role of a port that has no entry in a table of ours
   */
  public static Topology.Role roleIn(
      Set<Flow> table, Layout layout, int port, Topology.Role otherwise) {
    if (!table.contains(probeEntry(layout))) {
      return Topology.Role.UNDECIDED;
    }
    for (Topology.Role role : Topology.Role.values()) {
      if (role != Topology.Role.EDGE && table.containsAll(of(layout, Map.of(port, role)))) {
        return role == Topology.Role.LOOPED ? Topology.Role.UNDECIDED : role;
      }
    }
    return otherwise;
  }

  private static Flow probeEntry(Layout layout) {
    Match.Builder probes = LLDP.toBuilder();
    if (layout == Layout.EXTERNAL) {
      probes.masked(Field.ETH_SRC, (long) LinkProbes.SOURCE_PREFIX << 32, 0xffffL << 32);
    }
    return new Flow(probes.build(), PROBE_PRIORITY, 0, Layout.PUNT);
  }

  private static Flow portEntry(int port, long cookie, Instructions instructions) {
    Match match = Match.builder().exact(Field.IN_PORT, port).build();
    return new Flow(match, PORT_PRIORITY, cookie, instructions);
  }
}
