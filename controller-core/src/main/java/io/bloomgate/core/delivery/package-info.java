/** Where hosts are, and how packets reach them. */
package io.bloomgate.core.delivery;
