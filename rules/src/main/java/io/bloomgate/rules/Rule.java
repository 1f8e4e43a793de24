package io.bloomgate.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/**
 * One rule of a policy or of a user's file. A packet must satisfy the match and both ranges.
 *
 * @param name unique in its policy
 * @param priority the highest wins; among equals, the first in the policy
 * @param match the fields fixed by value and mask
 * @param sourcePorts {@link PortRange#ANY} unless the match leaves the source port free
 * @param destinationPorts likewise
 * @param actions none means drop
 * @param switchId the one switch at which the rule holds, if it names one
 * @param pinned whether the controller keeps it installed, rather than caching it on demand
 */
public record Rule(
    String name,
    int priority,
    Match match,
    PortRange sourcePorts,
    PortRange destinationPorts,
    List<Action> actions,
    OptionalLong switchId,
    boolean pinned) {

  public Rule {
    actions = List.copyOf(actions);
  }

  /** A rule that is not pinned. */
  public Rule(
      String name,
      int priority,
      Match match,
      PortRange sourcePorts,
      PortRange destinationPorts,
      List<Action> actions,
      OptionalLong switchId) {
    this(name, priority, match, sourcePorts, destinationPorts, actions, switchId, false);
  }

  /** A rule with no port ranges, for every switch. */
  public static Rule of(String name, int priority, Match match, List<Action> actions) {
    return new Rule(
        name, priority, match, PortRange.ANY, PortRange.ANY, actions, OptionalLong.empty());
  }

  public Rule withActions(List<Action> replacement) {
    return new Rule(
        name, priority, match, sourcePorts, destinationPorts, replacement, switchId, pinned);
  }

  public Rule withPriority(int replacement) {
    return new Rule(
        name, replacement, match, sourcePorts, destinationPorts, actions, switchId, pinned);
  }

  public Rule withMatch(Match replacement) {
    return new Rule(
        name, priority, replacement, sourcePorts, destinationPorts, actions, switchId, pinned);
  }

  public Rule withPinned(boolean wanted) {
    return new Rule(
        name, priority, match, sourcePorts, destinationPorts, actions, switchId, wanted);
  }

  /** False only if no packet matches both rules. */
  public boolean overlaps(Rule other) {
    return match.overlaps(other.match)
        && sourcePorts.overlaps(other.sourcePorts)
        && destinationPorts.overlaps(other.destinationPorts);
  }

  public boolean matches(long[] key) {
    return match.matches(key)
        && sourcePorts.contains(Field.L4_SRC.get(key))
        && destinationPorts.contains(Field.L4_DST.get(key));
  }

  /** Matches with no ranges that do not overlap, and together hold this rule's packets. */
  public List<Match> expand() {
    List<Match> bySource = split(List.of(match), Field.L4_SRC, sourcePorts);
    return split(bySource, Field.L4_DST, destinationPorts);
  }

  private static List<Match> split(List<Match> matches, Field port, PortRange range) {
    if (range.equals(PortRange.ANY)) {
      return matches;
    }
    List<Match> pieces = new ArrayList<>();
    for (PortRange block : range.prefixes()) {
      for (Match whole : matches) {
        pieces.add(whole.toBuilder().masked(port, block.first(), -block.size()).build());
      }
    }
    return pieces;
  }
}
