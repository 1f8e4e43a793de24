package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Turns a policy's {@code forward} into outputs, from where hosts are and how switches join. */
public final class Paths {
  private final Topology topology;
  private final Hosts hosts;

  public Paths(Topology topology, Hosts hosts) {
    this.topology = topology;
    this.hosts = hosts;
  }

  /** Rises whenever actions that were resolved before may be outdated. */
  public long version() {
    return topology.version() + hosts.version();
  }

  public long hostsLearned() {
    return hosts.learned();
  }

  public Set<Long> knownHosts() {
    return hosts.addresses();
  }

  public Topology topology() {
    return topology;
  }

  /** The actions as a switch runs them, or null if they forward to a host with no known path. */
  public List<Action> resolve(long switchId, List<Action> intent, long destination) {
    int forward = forwardAt(intent);
    if (forward < 0) {
      return intent;
    }
    long address = destination;
    for (Action action : intent.subList(0, forward)) {
      if (action instanceof Action.SetField set && set.field() == Field.ETH_DST) {
        address = set.low();
      }
    }
    SwitchPort place = hosts.placeOf(address);
    int port = place == null ? Topology.NO_PORT : topology.nextPort(switchId, place);
    return port == Topology.NO_PORT ? null : forwardingTo(intent, List.of(port));
  }

  /** The actions with outputs to these ports in place of their {@code forward}. */
  public static List<Action> forwardingTo(List<Action> intent, List<Integer> ports) {
    int forward = forwardAt(intent);
    List<Action> actions = new ArrayList<>(intent.subList(0, forward));
    ports.forEach(port -> actions.add(Action.Output.to(port)));
    actions.addAll(intent.subList(forward + 1, intent.size()));
    return actions;
  }

  /** The place of {@code forward} among the actions, or -1. */
  public static int forwardAt(List<Action> intent) {
    return intent.indexOf(new Action.Forward());
  }
}
