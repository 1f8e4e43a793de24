/**
 * Filters that tell, from a few bits per rule, that a key matches none of a set of ternary rules.
 *
 * <p>A key is a {@code long[]} whose bits a {@link io.bloomgate.filters.KeyLayout} describes. Start
 * from {@link io.bloomgate.filters.Filters}. Packages under {@code internal} may change in any
 * release.
 */
package io.bloomgate.filters;
