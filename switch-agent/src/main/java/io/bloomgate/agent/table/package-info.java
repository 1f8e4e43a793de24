/**
 * The flows, groups and meters that controllers install. The control thread alone changes them, and
 * checks a request in full before it changes anything. Forwarding threads read them with no lock.
 * Internal.
 */
package io.bloomgate.agent.table;
