/** The bytes and lines of an input, however it was compressed and saved. */
package io.bloomgate.rules.files.input;
