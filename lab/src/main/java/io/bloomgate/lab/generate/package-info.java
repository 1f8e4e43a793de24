/** Seeded rule sets, routing tables, update streams and traffic. */
package io.bloomgate.lab.generate;
