/** Runs a user's traffic through filters and a table, and finds the memory that a filter needs. */
package io.bloomgate.lab.replay;
