package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.Topology;
import java.util.Set;

/**
 * The flood tree, as the one controller that chooses it tells the others. A link that it has not
 * seen alive is in neither set, and goes on as it was.
 *
 * @param serial rises with each change
 * @param used the links that carry floods
 * @param spare the links that must not
 */
public record FloodPlan(long serial, Set<Topology.Cable> used, Set<Topology.Cable> spare) {
  static final FloodPlan NONE = new FloodPlan(0, Set.of(), Set.of());
}
