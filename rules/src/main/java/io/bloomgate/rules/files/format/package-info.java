/** Tells from its content what an input is. */
package io.bloomgate.rules.files.format;
