/** What people are shown of a switch's use. Nothing here bears on a packet's fate. */
package io.bloomgate.core.watch;
