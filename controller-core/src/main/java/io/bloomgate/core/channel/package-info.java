/** The messages to one switch: their order, their pace and their answers. */
package io.bloomgate.core.channel;
