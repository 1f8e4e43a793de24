/** The shapes of OpenFlow 1.3.5 that requests and replies share. Internal. */
package io.bloomgate.agent.openflow;
