/**
 * The control channel: connections, roles, and the answer to each request. All of it runs on one
 * thread, the control thread, so requests take effect in the order in which they came. Internal.
 */
package io.bloomgate.agent.control;
