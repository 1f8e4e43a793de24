/** The readers of Linux's iptables rules and IP sets. */
package io.bloomgate.rules.files.netfilter;
