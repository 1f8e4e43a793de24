/** The vectored Bloom filter of Byun, Li and Lim as a circuit, which gives addresses next hops. */
package io.bloomgate.hardware.vbf;
