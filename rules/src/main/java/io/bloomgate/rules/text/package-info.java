/** Matches, actions and addresses as text, in the manner of ovs-ofctl. Internal to Bloomgate. */
package io.bloomgate.rules.text;
