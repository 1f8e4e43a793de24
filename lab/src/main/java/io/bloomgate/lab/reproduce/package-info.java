/** The papers' experiments, with their values beside ours. */
package io.bloomgate.lab.reproduce;
