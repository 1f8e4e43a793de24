/**
 * Tables from IPv4 or IPv6 prefixes to numbers, which do without a TCAM.
 *
 * <p>Start from {@link io.bloomgate.filters.lookup.RouteTables} for the longest matching prefix, or
 * {@link io.bloomgate.filters.lookup.ExactTables} for exact keys. An address is two {@code long}s,
 * first bit first: an IPv4 address fills the upper half of {@code high}.
 */
package io.bloomgate.filters.lookup;
