/** Benchmarks of the classifier and the filtered table, and their peers. Internal to Bloomgate. */
package io.bloomgate.lab.bench.classify;
