package io.bloomgate.core.sync;

import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.DeliveryEntries;
import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.layout.PortEntries;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Adds a switch to the topology, with what its flows say of its ports and hosts. */
final class Joining {
  private Joining() {}

  static void join(
      long id, Set<Integer> portsUp, Layout layout, List<InstalledFlow> found, Delivery delivery) {
    Set<Flow> policy = new HashSet<>(SwitchCopy.flowsOf(found, Layout.POLICY_TABLE));
    boolean separate = layout == Layout.SEPARATE;
    Set<Integer> floods =
        separate
            ? DeliveryEntries.floodPortsIn(SwitchCopy.flowsOf(found, Layout.DELIVERY_TABLE))
            : Set.of();
    Set<Integer> carries =
        policy.stream()
            .filter(
                flow ->
                    flow.priority() == SwitchCache.PRIORITY
                        && (flow.cookie() & Cookies.TRANSIT) != 0)
            .map(flow -> (int) flow.match().term(Field.IN_PORT).low())
            .collect(Collectors.toSet());
    Topology topology = delivery.topology();
    topology.addSwitch(id, layout == Layout.EXTERNAL);
    for (int port : portsUp) {
      // A port that floods leave out has appeared since the tables were written.
      Topology.Role plain =
          !separate || floods.contains(port) ? Topology.Role.EDGE : Topology.Role.UNDECIDED;
      Topology.Role role =
          layout == Layout.COMBINED
              ? Topology.Role.UNDECIDED
              : PortEntries.roleIn(policy, layout, port, plain);
      topology.addPort(
          new SwitchPort(id, port), carries.contains(port) ? Topology.Role.LINK : role);
    }
    delivery.adopt(
        id, floods, DeliveryEntries.hostsIn(SwitchCopy.flowsOf(found, Layout.LEARNING_TABLE)));
    delivery.follow();
  }
}
