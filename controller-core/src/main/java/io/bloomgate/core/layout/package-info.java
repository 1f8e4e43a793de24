/** Which table of a switch does what, and the forms that its entries take. */
package io.bloomgate.core.layout;
