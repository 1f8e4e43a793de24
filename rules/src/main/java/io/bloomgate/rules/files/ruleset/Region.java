package io.bloomgate.rules.files.ruleset;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.List;
import java.util.OptionalLong;

/**
 * The packets of one rule.
 *
 * @param match everything but the ports
 * @param from the source ports
 * @param to the destination ports
 * @param transport whether it tests the transport header, which a later fragment lacks
 */
public record Region(Match match, PortRange from, PortRange to, boolean transport) {
  static Region of(Match match) {
    return new Region(match, PortRange.ANY, PortRange.ANY, false);
  }

  /** The packets of both, or null if there are none. */
  Region and(Region other) {
    if (!match.overlaps(other.match) || !from.overlaps(other.from) || !to.overlaps(other.to)) {
      return null;
    }
    return new Region(
        both(match, other.match),
        both(from, other.from),
        both(to, other.to),
        transport || other.transport);
  }

  private static Match both(Match one, Match other) {
    if (one.covers(other) || other.covers(one)) {
      return one.covers(other) ? other : one;
    }
    long[] value = union(one.pattern().toKey(Keys.WORDS), other.pattern().toKey(Keys.WORDS));
    long[] mask =
        union(one.pattern().mask().toArray(Keys.WORDS), other.pattern().mask().toArray(Keys.WORDS));
    return new Match(Pattern.of(value, Mask.of(mask)));
  }

  private static long[] union(long[] bits, long[] more) {
    for (int i = 0; i < bits.length; i++) {
      bits[i] |= more[i];
    }
    return bits;
  }

  private static PortRange both(PortRange one, PortRange other) {
    return new PortRange(Math.max(one.first(), other.first()), Math.min(one.last(), other.last()));
  }

  /** What is left of it without its tests of the transport header. */
  Region withoutTransport() {
    return of(
        match.toBuilder()
            .wildcard(Field.ICMPV4_TYPE)
            .wildcard(Field.ICMPV4_CODE)
            .wildcard(Field.TCP_FLAGS)
            .build());
  }

  /** Whether its transport tests pass a later fragment, whose transport fields are all 0. */
  boolean passesEmptyTransport() {
    long[] value = match.pattern().toKey(Keys.WORDS);
    long fields = Field.ICMPV4_TYPE.get(value) | Field.ICMPV4_CODE.get(value);
    return (fields | Field.TCP_FLAGS.get(value) | from.first() | to.first()) == 0;
  }

  /** Its rule, in which a range of one port goes into the match. */
  public Rule toRule(String name, int priority, List<Action> actions) {
    Match.Builder whole = match.toBuilder();
    PortRange source = leftOver(whole, Field.L4_SRC, from);
    PortRange destination = leftOver(whole, Field.L4_DST, to);
    return new Rule(
        name, priority, whole.build(), source, destination, actions, OptionalLong.empty());
  }

  private static PortRange leftOver(Match.Builder match, Field field, PortRange range) {
    if (range.size() == 1) {
      match.exact(field, range.first());
    }
    return range.size() == 1 || range.equals(PortRange.ANY) ? PortRange.ANY : range;
  }
}
