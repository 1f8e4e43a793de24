/** What an operator asks about a policy. Nothing here runs on the controller's thread. */
package io.bloomgate.core.review;
