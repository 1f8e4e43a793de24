/**
 * Writes a filter as a circuit. The Verilog lies among this package's resources. The Java sets its
 * parameters, writes its images, and writes the stream of lookups and writes that a test bench
 * plays to it, with the answer that each lookup must get.
 */
package io.bloomgate.hardware;
