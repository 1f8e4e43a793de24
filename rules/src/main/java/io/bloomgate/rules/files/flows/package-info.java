/** The reader of Open vSwitch's flows. */
package io.bloomgate.rules.files.flows;
