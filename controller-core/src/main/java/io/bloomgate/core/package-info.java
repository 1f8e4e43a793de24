/** The controller's logic, as a function from events to messages. Internal to Bloomgate. */
package io.bloomgate.core;
