package io.bloomgate.core;

import io.bloomgate.core.delivery.FloodPlan;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.SwitchFacts;

/**
 * What controllers tell each other when they share the switches of one network, whether they are
 * threads of one node or nodes of a cluster. Nothing is told for a packet.
 */
public interface Peers {
  /** The teller serves this switch. */
  void switchChanged(SwitchFacts facts);

  void switchLeft(long switchId);

  /** All must hear of hosts in one order, the teller too: the last word on a host holds. */
  void hostChanged(Hosts.Host host);

  void hostLeft(long host);

  void floodsPlanned(FloodPlan plan);
}
