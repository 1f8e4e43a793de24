/** The one OpenFlow 1.3 wire form of matches, actions and instructions, and its errors. */
package io.bloomgate.rules.openflow;
