/** The threads of one node, each of which runs a controller for some of the switches. */
package io.bloomgate.controller.lanes;
