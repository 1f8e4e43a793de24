/** Readers of captures, traces and lists of addresses. */
package io.bloomgate.rules.files.traffic;
