/** The entries that keep pinned rules installed. */
package io.bloomgate.core.pins;
