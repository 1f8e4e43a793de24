/** A filter before a modelled TCAM, and what both count. No I/O. Internal to Bloomgate. */
package io.bloomgate.tables;
