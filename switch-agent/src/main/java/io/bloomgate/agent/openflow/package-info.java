/**
 * The switch's side of the OpenFlow 1.3.5 wire format: requests in, replies and events out. It
 * knows no switch state, so it refuses only what no switch could accept. Internal.
 */
package io.bloomgate.agent.openflow;
