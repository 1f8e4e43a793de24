/** A policy as its users write it: single rules and named lists. Internal to Bloomgate. */
package io.bloomgate.rules.lists;
