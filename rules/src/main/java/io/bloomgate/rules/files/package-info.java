/**
 * Readers of rules, routes and traffic, as people have them. Internal to Bloomgate.
 *
 * <p>Formats, compression and encoding are told from the content. Bad input gets an {@link
 * io.bloomgate.rules.InputException} that names the file, the line and the cause. Whatever is
 * passed over is told to the caller's consumer of warnings.
 */
package io.bloomgate.rules.files;
