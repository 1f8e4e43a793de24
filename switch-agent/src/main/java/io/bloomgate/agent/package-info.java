/**
 * An OpenFlow 1.3 switch that asks a filter before its TCAM. {@link io.bloomgate.agent.Agent} puts
 * it together. The command line is its stable interface; these classes are internal.
 */
package io.bloomgate.agent;
