/** The cells of a line, the header that names them, and the values that they hold. */
package io.bloomgate.rules.files.columns;
