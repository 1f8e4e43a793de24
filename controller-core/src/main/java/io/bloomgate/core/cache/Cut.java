package io.bloomgate.core.cache;

import io.bloomgate.rules.Match;

/**
 * A set of packets that one rule wins, all of them.
 *
 * @param rule the rule's index in its policy, or {@link io.bloomgate.rules.Policy#NO_RULE}
 * @param match the packets
 */
public record Cut(int rule, Match match) {}
