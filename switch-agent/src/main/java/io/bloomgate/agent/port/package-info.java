/**
 * Linux interfaces as switch ports, by packet sockets, and the threads that serve them. Internal.
 */
package io.bloomgate.agent.port;
