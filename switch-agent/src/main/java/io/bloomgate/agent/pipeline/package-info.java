/**
 * A packet's way through the tables, groups and meters to a port or the controller. Forwarding a
 * packet takes no lock and allocates nothing. Internal.
 */
package io.bloomgate.agent.pipeline;
