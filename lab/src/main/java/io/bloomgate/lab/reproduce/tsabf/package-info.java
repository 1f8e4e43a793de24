/** The experiments of Kao et al., on which the project rests. */
package io.bloomgate.lab.reproduce.tsabf;
