/** What a table's lookups and updates would cost a chip: what is counted, and at which prices. */
package io.bloomgate.tables.energy;
