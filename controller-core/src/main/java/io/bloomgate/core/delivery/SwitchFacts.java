package io.bloomgate.core.delivery;

import io.bloomgate.core.topology.PortFacts;
import java.util.List;
import java.util.Set;

/**
 * What other controllers need to know of a switch.
 *
 * @param owner tells the controller that serves it from the others
 * @param external whether its delivery is another application's
 * @param ports those that are up
 * @param mayFlood the ports on which it floods, or has yet to confirm that it does not
 * @param treeSerial the latest {@link FloodPlan} that those take into account
 */
public record SwitchFacts(
    long id,
    long owner,
    boolean external,
    List<PortFacts> ports,
    Set<Integer> mayFlood,
    long treeSerial) {}
