/** Readers of routing tables and their updates. */
package io.bloomgate.rules.files.routes;
