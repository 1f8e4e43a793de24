package io.bloomgate.core.topology;

/** One port in the network. */
public record SwitchPort(long switchId, int port) {}
