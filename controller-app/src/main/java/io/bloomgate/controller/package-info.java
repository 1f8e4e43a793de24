/**
 * Binds {@link io.bloomgate.core.Controller} to OpenDaylight. Nothing here is public API: the
 * bundle's interface is its YANG model.
 *
 * <pre>
 * RESTCONF - store -- policy, settings --&gt; ControlLoop &lt;-- events, messages --&gt; openflow
 *              ^------- statistics -----------+
 * </pre>
 */
package io.bloomgate.controller;
