package io.bloomgate.agent.openflow.request;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.rules.Match;

/**
 * Which flows a request is about.
 *
 * @param tableId a table, or {@link Wire#ALL_TABLES}
 * @param match covers the flows' matches
 * @param cookie equals the flows' cookies in the bits of the mask
 * @param cookieMask 0 for any cookie
 * @param outPort a port that the flows output to, or {@link Wire#ANY}
 * @param outGroup a group that the flows use, or {@link Wire#ANY}
 */
public record FlowSelector(
    int tableId, Match match, long cookie, long cookieMask, int outPort, int outGroup) {}
