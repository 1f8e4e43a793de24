/** Follows the stored policy from edit to edit, and makes an operator's edits. */
package io.bloomgate.controller.policy;
