/** The suites that measure filters: how well they filter, and how quickly. */
package io.bloomgate.lab.bench.filters;
