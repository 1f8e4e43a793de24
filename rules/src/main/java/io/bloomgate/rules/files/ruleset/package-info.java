/** What every reader of rules takes, gathers and gives back. */
package io.bloomgate.rules.files.ruleset;
