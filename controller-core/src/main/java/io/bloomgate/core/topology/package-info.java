/** Which ports lead to hosts and which to switches, as probes show it. */
package io.bloomgate.core.topology;
