/** The one model of a packet's fields, a match, an action and a rule. Internal to Bloomgate. */
package io.bloomgate.rules;
