package io.bloomgate.core.topology;

/**
 * What a switch's own controller knows of one of its ports.
 *
 * @param heard the port whose probes arrive there, or null
 */
public record PortFacts(int number, Topology.Role role, SwitchPort heard) {}
