/** What a controller may ask, and its decoding. It refuses only what no switch could accept. */
package io.bloomgate.agent.openflow.request;
