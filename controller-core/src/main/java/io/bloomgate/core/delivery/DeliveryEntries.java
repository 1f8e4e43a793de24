package io.bloomgate.core.delivery;

import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The entries of the delivery and learning tables, and what they tell a restarted controller. */
public final class DeliveryEntries {
  public static final int FLOOD_METER = 1;
  public static final int FLOODS_PER_SECOND = 20_000;
  public static final int LEARNING_METER = 2;
  public static final int COPIES_PER_SECOND = 1_000;

  /** 01:80:c2:00:00:0x, which IEEE 802.1D keeps on one link: spanning tree, LACP, 802.1X. */
  static final Match LINK_LOCAL =
      Match.builder().masked(Field.ETH_DST, 0x01_80_c2_00_00_00L, ~0xfL).build();

  private static final int FLOOD_PRIORITY = 1;
  private static final int HOST_PRIORITY = 2;
  private static final int EXCEPTION_PRIORITY = 3;

  private DeliveryEntries() {}

  /** The delivery table's entries that name no host. */
  public static List<Flow> floods(Set<Integer> ports, boolean metered) {
    List<Flow> flows = new ArrayList<>();
    flows.add(new Flow(LINK_LOCAL, EXCEPTION_PRIORITY, 0, Instructions.DROP));
    // The sender is learnt too, or two hosts that speak only to each other would never be.
    Instructions unknown = outputs(List.of(Port.CONTROLLER), Instructions.NO_METER);
    flows.add(new Flow(Match.ANY, 0, Cookies.TABLE_MISS, unknown));
    // An entry for each port, so that one which appears while the controller is away has none.
    for (int from : ports) {
      Match.Builder match = Match.builder().exact(Field.IN_PORT, from);
      match.masked(Field.ETH_DST, Hosts.GROUP_BIT, Hosts.GROUP_BIT);
      List<Integer> others = ports.stream().filter(port -> port != from).toList();
      int meter = metered ? FLOOD_METER : Instructions.NO_METER;
      flows.add(new Flow(match.build(), FLOOD_PRIORITY, 0, outputs(others, meter)));
    }
    return flows;
  }

  /** The learning table's entries that name no host. */
  public static List<Flow> learning(boolean metered) {
    Match notAHost =
        Match.builder().masked(Field.METADATA, Layout.NOT_A_HOST, Layout.NOT_A_HOST).build();
    int meter = metered ? LEARNING_METER : Instructions.NO_METER;
    Instructions copy =
        new Instructions(meter, Layout.PUNT.apply(), false, List.of(), 0, 0, Instructions.NO_TABLE);
    return List.of(
        new Flow(notAHost, FLOOD_PRIORITY, 0, Instructions.DROP),
        new Flow(Match.ANY, 0, Cookies.TABLE_MISS, copy));
  }

  /** The delivery table's entry for a host. */
  public static Flow route(long host, int port) {
    Match match = Hosts.naming(host, Field.ETH_DST, Match.builder()).build();
    return new Flow(match, HOST_PRIORITY, 0, outputs(List.of(port), Instructions.NO_METER));
  }

  /** The learning table's entry for a host, which only counts its packets. */
  public static Flow source(long host, int port) {
    Match.Builder match = Hosts.naming(host, Field.ETH_SRC, Match.builder());
    return new Flow(match.exact(Field.IN_PORT, port).build(), HOST_PRIORITY, 0, Instructions.DROP);
  }

  /** The port of a {@link #route}, or {@link Topology#NO_PORT} if the flow is none. */
  public static int portOfRoute(Flow flow) {
    List<Action> actions = flow.instructions().apply();
    return actions.size() == 1
            && actions.getFirst() instanceof Action.Output output
            && flow.equals(route(Hosts.id(keyOf(flow), Field.ETH_DST), output.port()))
        ? output.port()
        : Topology.NO_PORT;
  }

  /** The ports on which a delivery table floods. */
  public static Set<Integer> floodPortsIn(Collection<Flow> table) {
    Set<Integer> ports = new TreeSet<>(Integer::compareUnsigned);
    for (Flow flow : table) {
      if (flow.priority() == FLOOD_PRIORITY
          && flow.instructions().gotoTable() == Layout.LEARNING_TABLE) {
        ports.add((int) Field.IN_PORT.get(keyOf(flow)));
      }
    }
    return ports;
  }

  /** The port of each host in a learning table. */
  public static Map<Long, Integer> hostsIn(Collection<Flow> table) {
    Map<Long, Integer> ports = new HashMap<>();
    for (Flow flow : table) {
      long host = Hosts.id(keyOf(flow), Field.ETH_SRC);
      int port = (int) Field.IN_PORT.get(keyOf(flow));
      if (flow.equals(source(host, port)) && !Hosts.isGroup(host)) {
        ports.put(host, port);
      }
    }
    return ports;
  }

  /** The host whose packets a flow counts, in any layout; a group's address if there is none. */
  public static long hostOf(int table, Flow flow) {
    Field address = table == Layout.LEARNING_TABLE ? Field.ETH_SRC : Field.ETH_DST;
    return flow.match().term(address).isExact() ? Hosts.id(keyOf(flow), address) : Hosts.GROUP_BIT;
  }

  private static long[] keyOf(Flow flow) {
    return flow.match().pattern().toKey(Keys.WORDS);
  }

  private static Instructions outputs(List<Integer> ports, int meter) {
    List<Action> actions = Layout.forwardingTo(Policy.FORWARD, ports);
    return new Instructions(meter, actions, false, List.of(), 0, 0, Layout.LEARNING_TABLE);
  }
}
