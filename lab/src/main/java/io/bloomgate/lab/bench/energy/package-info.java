/** What each design spends on a lookup, and how often each eviction punts. */
package io.bloomgate.lab.bench.energy;
