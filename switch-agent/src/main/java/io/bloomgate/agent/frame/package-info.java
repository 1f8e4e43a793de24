/** A packet on its way through the switch, and the edits that actions make to it. Internal. */
package io.bloomgate.agent.frame;
