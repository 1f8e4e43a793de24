package io.bloomgate.tables.control;

/** One port in the network. */
record SwitchPort(long switchId, int port) {}
