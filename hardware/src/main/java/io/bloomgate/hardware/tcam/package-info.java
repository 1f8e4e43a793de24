/** The filters that stand in front of a TCAM, as circuits, and the tables that test them. */
package io.bloomgate.hardware.tcam;
