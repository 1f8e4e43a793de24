/** The experiments of the four papers whose structures are lookup engines. */
package io.bloomgate.lab.reproduce.lookup;
