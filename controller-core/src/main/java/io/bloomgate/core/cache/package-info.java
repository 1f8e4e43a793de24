/** One switch's cache of the policy: cutting entries, and evicting them. */
package io.bloomgate.core.cache;
