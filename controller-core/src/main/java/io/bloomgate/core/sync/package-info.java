/** Keeps a switch in step with the controller's copy of it. */
package io.bloomgate.core.sync;
