/** The suites of {@code bloomgate bench}, and the way that they measure and report. */
package io.bloomgate.lab.bench;
