package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.List;
import java.util.OptionalLong;

/** Makes the rules of access lists, whose ports are ranges. */
public final class FiveTuple {
  private FiveTuple() {}

  /** A rule of priority 0. A range of one port goes into the match. */
  public static Rule rule(
      String name, Match.Builder match, PortRange from, PortRange to, List<Action> actions) {
    PortRange source = leftOver(match, Field.L4_SRC, from);
    PortRange destination = leftOver(match, Field.L4_DST, to);
    return new Rule(name, 0, match.build(), source, destination, actions, OptionalLong.empty());
  }

  private static PortRange leftOver(Match.Builder match, Field field, PortRange range) {
    if (range.size() == 1) {
      match.exact(field, range.first());
    }
    return range.size() == 1 || range.equals(PortRange.ANY) ? PortRange.ANY : range;
  }
}
