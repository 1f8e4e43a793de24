/** A policy, checked and indexed, and what it decides for a packet. */
package io.bloomgate.core.policy;
