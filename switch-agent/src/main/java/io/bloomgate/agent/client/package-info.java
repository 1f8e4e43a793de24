/** What the commands use to ask a running switch, through its listener. Internal. */
package io.bloomgate.agent.client;
