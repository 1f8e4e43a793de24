/** Runs the lookup engines on routing tables and URL lists: two commands and a benchmark. */
package io.bloomgate.lab.route;
