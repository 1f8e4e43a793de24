/** What the switch sends: replies and events. */
package io.bloomgate.agent.openflow.reply;
