package io.bloomgate.core;

import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.FloodPlan;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.SwitchFacts;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.Topology;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One controller's part among several. As {@link Peers} it hears the others, whose switches it then
 * has in its topology, and it tells them of its own.
 */
public final class Sharing implements Peers {
  private final long owner;
  private final Topology topology;
  private final Delivery delivery;
  private final Discovery discovery;
  private final Peers others;
  private final Runnable followHosts;

  /**
   * Kept even while the switch is served here, as its next controller may speak before it leaves.
   */
  private final Map<Long, SwitchFacts> heard = new HashMap<>();

  private final Map<Long, SwitchFacts> told = new HashMap<>();
  private long deliverySeen = -1;
  private FloodPlan planTold;

  Sharing(long owner, Delivery delivery, Discovery discovery, Peers others, Runnable followHosts) {
    this.owner = owner;
    this.topology = delivery.topology();
    this.delivery = delivery;
    this.discovery = discovery;
    this.others = others;
    this.followHosts = followHosts;
    topology.shareAs(owner);
    delivery.hosts().noteOwnChanges();
    planFloods(false);
  }

  /** Whether this is the one controller that chooses the flood tree. */
  public void planFloods(boolean plans) {
    delivery.planFloods(plans);
  }

  /** Other controllers may now have switches, and sign their link probes with these secrets. */
  public void trust(Set<Long> secrets) {
    discovery.trust(secrets);
  }

  @Override
  public void switchChanged(SwitchFacts facts) {
    if (facts.owner() != owner) {
      heard.put(facts.id(), facts);
      if (!topology.isLocal(facts.id())) {
        delivery.putRemote(facts);
      }
    }
  }

  @Override
  public void switchLeft(long switchId) {
    heard.remove(switchId);
    if (topology.isRemote(switchId)) {
      delivery.removeRemote(switchId);
    }
  }

  @Override
  public void hostChanged(Hosts.Host host) {
    delivery.toldOf(host.id(), host);
    followHosts.run();
  }

  @Override
  public void hostLeft(long host) {
    delivery.toldOf(host, null);
    followHosts.run();
  }

  @Override
  public void floodsPlanned(FloodPlan plan) {
    delivery.follow(plan);
  }

  /** A switch is no longer served here. */
  void released(long switchId) {
    if (told.remove(switchId) != null) {
      others.switchLeft(switchId);
    }
    Optional.ofNullable(heard.get(switchId)).ifPresent(delivery::putRemote);
  }

  void tellOfHosts() {
    for (long id : delivery.hosts().takeOwnChanges()) {
      delivery.hosts().find(id).ifPresentOrElse(others::hostChanged, () -> others.hostLeft(id));
    }
  }

  /** To be called when the delivery has followed the topology. */
  void tellOfSwitches() {
    if (deliverySeen == delivery.version()) {
      return;
    }
    deliverySeen = delivery.version();
    for (long id : topology.localSwitches()) {
      SwitchFacts facts = delivery.factsOf(id);
      if (!facts.equals(told.put(id, facts))) {
        others.switchChanged(facts);
      }
    }
    FloodPlan plan = delivery.ownPlan().orElse(null);
    if (plan != null && !plan.equals(planTold)) {
      others.floodsPlanned(plan);
    }
    planTold = plan;
  }
}
