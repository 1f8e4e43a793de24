/** Turns an Ethernet frame into the key that filters and tables look up. */
package io.bloomgate.rules.packet;
