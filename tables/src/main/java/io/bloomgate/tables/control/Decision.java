package io.bloomgate.tables.control;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Match;
import java.util.List;

/**
 * What should happen to a packet, and to all that are like it.
 *
 * @param reason what decided, for messages
 * @param match the packets that are like it, as OpenFlow can state them
 * @param intent the actions, with {@code forward} not yet resolved
 */
record Decision(String reason, Match match, List<Action> intent) {}
