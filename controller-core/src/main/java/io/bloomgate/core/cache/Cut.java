package io.bloomgate.core.cache;

import io.bloomgate.core.policy.Ranked;
import io.bloomgate.rules.Match;

/**
 * A set of packets that one rule wins, all of them.
 *
 * @param winner the rule, or the default actions
 * @param match the packets
 */
public record Cut(Ranked winner, Match match) {}
